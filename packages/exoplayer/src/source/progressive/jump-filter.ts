import type { Sample } from '@exoweb/common';

/** A sample further than this past all that has been loaded follows either a gap or damage. */
const JUMP_US = 10_000_000;
/** A jump that lasts this long is real. One damaged field can move a whole cluster or fragment, but those are shorter. */
const PROOF_US = 10_000_000;
const MAX_HELD_BYTES = 16 * 1024 * 1024;
const MAX_HELD_COUNT = 10_000;

/** Where a JumpFilter sends its verdicts. */
export interface JumpFilterOutput {
  accept(sample: Sample): void;
  /** Samples from this time on have been dropped. */
  reject(timeUs: number): void;
}

/**
 * Holds back the samples of a track after its time leaps ahead, until it is clear whether the time stays there. If it
 * comes back they are dropped: taken at their word, they would say that everything up to them has been loaded.
 */
export class JumpFilter {
  readonly #output: JumpFilterOutput;
  #held: Sample[] = [];
  #heldBytes: number = 0;

  constructor(output: JumpFilterOutput) {
    this.#output = output;
  }

  /** `frontierUs` is how far any track has got, or `-Infinity` if that is not known. */
  offer(sample: Sample, frontierUs: number): void {
    if (sample.timeUs < (this.#held[0]?.timeUs ?? -Infinity) - JUMP_US / 2) this.settle(-Infinity);
    const isAhead = frontierUs > -Infinity && sample.timeUs > frontierUs + JUMP_US;
    if (!isAhead && this.#held.length === 0) return this.#output.accept(sample);
    this.#held.push(sample);
    this.#heldBytes += sample.data.byteLength;
    const isFull = this.#heldBytes > MAX_HELD_BYTES || this.#held.length > MAX_HELD_COUNT;
    if (!isAhead || isFull) return this.settle();
    if (sample.timeUs <= this.#held[0]!.timeUs + PROOF_US) return;
    // The sample that proves one jump may itself be the next.
    this.#held.pop();
    const reachedUs = this.#held.at(-1)!.timeUs;
    this.settle();
    this.offer(sample, reachedUs);
  }

  /** Stops waiting. What is held is taken to be right, unless it is far past the stated end of the media. */
  settle(durationUs: number = Infinity): void {
    const held = this.#held;
    this.clear();
    if (held[0] && held[0].timeUs > durationUs + JUMP_US) this.#output.reject(held[0].timeUs);
    else for (const sample of held) this.#output.accept(sample);
  }

  clear(): void {
    this.#held = [];
    this.#heldBytes = 0;
  }
}
