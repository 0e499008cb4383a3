/** How many blocks an onset must stand out from. They span a period of the lowest voice, whose pulses are no onsets. */
const HISTORY_BLOCKS = 12;
/** In energy: 7 dB. */
const RISE = 5;
/** The mean square below which nothing counts: -70 dB. */
const FLOOR = 1e-7;

/** Finds where sound suddenly gets louder or brighter, as at a drum hit or a consonant. */
export class OnsetDetector {
  /** The first frame of the block of each onset, in order. The caller removes those it is done with. */
  readonly onsets: number[] = [];
  readonly #blockFrames: number;
  readonly #spacingFrames: number;
  readonly #history: Float64Array = new Float64Array(HISTORY_BLOCKS);
  readonly #lastSamples: number[] = [];
  #frame: number = 0;
  #energy: number = 0;
  #lastOnset: number = 0;

  /** Onsets are at least `spacingFrames` from each other, and from the start. */
  constructor(blockFrames: number, spacingFrames: number) {
    this.#blockFrames = blockFrames;
    this.#spacingFrames = spacingFrames;
  }

  /** Takes the next frames. */
  scan(channels: readonly Float32Array[]): void {
    const frameCount = channels[0]!.length;
    for (let start = 0, end; start < frameCount; start = end) {
      end = Math.min(frameCount, start + this.#blockFrames - (this.#frame % this.#blockFrames));
      for (let index = 0; index < channels.length; index++) {
        const channel = channels[index]!;
        let last = this.#lastSamples[index] ?? channel[start]!;
        let energy = 0;
        // Differences favour high frequencies, where an attack stands out from held notes.
        for (let i = start; i < end; last = channel[i++]!) energy += (channel[i]! - last) * (channel[i]! - last);
        this.#energy += energy;
        this.#lastSamples[index] = last;
      }
      this.#frame += end - start;
      if (this.#frame % this.#blockFrames === 0) this.#endBlock();
    }
  }

  #endBlock(): void {
    const start = this.#frame - this.#blockFrames;
    const energy = this.#energy / this.#blockFrames;
    const isOnset = energy > FLOOR && this.#history.every((earlier) => energy > RISE * earlier);
    if (isOnset && start - this.#lastOnset >= this.#spacingFrames) this.onsets.push((this.#lastOnset = start));
    this.#history[(start / this.#blockFrames) % HISTORY_BLOCKS] = energy;
    this.#energy = 0;
  }
}
