/** A window on a run of sound. Frames are numbered from the start of the run. */
export class FrameBuffer {
  #channels: Float32Array[];
  /** The frame at index 0 of the arrays. */
  #origin: number = 0;
  #start: number = 0;
  #end: number = 0;

  constructor(channelCount: number) {
    this.#channels = Array.from({ length: channelCount }, () => new Float32Array(0));
  }

  /** The number of the next frame to be appended. */
  get end(): number {
    return this.#end;
  }

  /** Copies in the next frames. */
  append(channels: readonly Float32Array[]): void {
    const frameCount = channels[0]?.length ?? 0;
    if (this.#end - this.#origin + frameCount > this.#channels[0]!.length) this.#makeRoom(frameCount);
    this.#channels.forEach((channel, index) => channel.set(channels[index]!, this.#end - this.#origin));
    this.#end += frameCount;
  }

  /** Frames that have not been discarded. They are valid until the next `append`. */
  view(start: number, end: number): Float32Array[] {
    return this.#channels.map((channel) => channel.subarray(start - this.#origin, end - this.#origin));
  }

  discardBefore(frame: number): void {
    this.#start = Math.max(this.#start, Math.min(frame, this.#end));
  }

  #makeRoom(frameCount: number): void {
    const capacity = 2 * (this.#end - this.#start + frameCount);
    this.#channels = this.view(this.#start, this.#end).map((kept, index) => {
      const old = this.#channels[index]!;
      const channel = old.length >= capacity ? old : new Float32Array(capacity);
      channel.set(kept);
      return channel;
    });
    this.#origin = this.#start;
  }
}
