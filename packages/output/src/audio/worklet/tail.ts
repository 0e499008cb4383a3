import { RAMP_FRAMES, type Envelope } from './envelope';
import type { PcmQueue } from './pcm-queue';

const MAX_CHANNELS: number = 8;

/** The fade-out of sound that has been flushed. */
export class Tail {
  readonly #channels: readonly Float32Array[] = Array.from(
    { length: MAX_CHANNELS },
    (): Float32Array => new Float32Array(RAMP_FRAMES),
  );
  #start: number = 0;
  #end: number = 0;

  /** Takes the fade-out from a queue that is about to be cleared. */
  takeFrom(queue: PcmQueue, envelope: Envelope): void {
    for (const channel of this.#channels) channel.fill(0);
    this.#start = 0;
    this.#end = queue.play(this.#channels, 0, RAMP_FRAMES, envelope, false);
  }

  /** Writes what is left of it to the start of a block, and returns how many frames that was. */
  play(output: readonly Float32Array[], length: number): number {
    const count = Math.min(length, this.#end - this.#start);
    for (let index = 0; count > 0 && index < output.length; index++) {
      const to = output[index];
      const from = this.#channels[index];
      for (let i = 0; to && from && i < count; i++) to[i] = from[this.#start + i] ?? 0;
    }
    this.#start += count;
    return count;
  }
}
