import type { PcmChunk } from '../messages';
import type { Envelope } from './envelope';

/** The sound that waits to be played. It is linked through its chunks, so it allocates nothing. */
export class PcmQueue {
  #head: PcmChunk | undefined;
  #last: PcmChunk | undefined;
  #headOffset: number = 0;
  #frame: number = 0;

  /** How many frames have left the queue since it was cleared. */
  get frame(): number {
    return this.#frame;
  }

  get isEmpty(): boolean {
    return !this.#head;
  }

  /** Whether nothing has been pushed since it was cleared. */
  get isFresh(): boolean {
    return !this.#last;
  }

  push(chunk: PcmChunk): void {
    if (this.#head && this.#last) this.#last.next = chunk;
    else this.#head = chunk;
    this.#last = chunk;
  }

  clear(): void {
    this.#head = this.#last = undefined;
    this.#headOffset = this.#frame = 0;
  }

  /** Drops up to `count` frames, and returns how many it dropped. */
  skip(count: number): number {
    const first = this.#frame;
    const end = first + count;
    while (this.#head && this.#frame < end) {
      this.#advance(this.#head, Math.min(end - this.#frame, this.#head.frameCount - this.#headOffset));
    }
    return this.#frame - first;
  }

  /** Writes frames from `start` until `end`, the queue is dry or a fade-out has ended. Returns where it stopped. */
  play(output: readonly Float32Array[], start: number, end: number, envelope: Envelope, isPlaying: boolean): number {
    let at = start;
    for (let chunk = this.#head; chunk && at < end && envelope.step(isPlaying); chunk = this.#head, at++) {
      const gain = envelope.value;
      for (let index = 0; index < chunk.channelCount; index++) {
        const channel = output[index];
        if (channel) channel[at] = gain * (chunk.samples[index * chunk.frameCount + this.#headOffset] ?? 0);
      }
      this.#advance(chunk, 1);
    }
    return at;
  }

  #advance(head: PcmChunk, count: number): void {
    this.#frame += count;
    this.#headOffset += count;
    if (this.#headOffset < head.frameCount) return;
    this.#head = head.next;
    this.#headOffset = 0;
  }
}
