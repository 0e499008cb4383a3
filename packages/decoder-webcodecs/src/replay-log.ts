import type { Sample } from '@exoweb/common';

/** A longer group of pictures than this is let go, and a rebuilt decoder then waits for the next keyframe. */
const MAX_BYTES = 32 * 1024 * 1024;

/** The samples that a new decoder would need to carry on: those from the keyframe before the last output. */
export class ReplayLog {
  #samples: Sample[] = [];
  /** The keyframes among the samples, other than the first sample. */
  #laterKeyframes: Sample[] = [];
  #byteCount: number = 0;
  #lastOutputTimeUs: number | undefined;

  get lastOutputTimeUs(): number | undefined {
    return this.#lastOutputTimeUs;
  }

  add(sample: Sample): void {
    if (this.#samples.length === 0 && !sample.isKeyframe) return;
    if (this.#samples.length > 0 && sample.isKeyframe) this.#laterKeyframes.push(sample);
    this.#samples.push(sample);
    this.#byteCount += sample.data.length;
    if (this.#byteCount > MAX_BYTES) this.take();
  }

  onOutput(timeUs: number): void {
    this.#lastOutputTimeUs = timeUs;
    while (this.#laterKeyframes[0] && this.#laterKeyframes[0].timeUs <= timeUs) {
      const done = this.#samples.splice(0, this.#samples.indexOf(this.#laterKeyframes.shift()!));
      for (const sample of done) this.#byteCount -= sample.data.length;
    }
  }

  /** Removes and returns the samples. */
  take(): readonly Sample[] {
    const samples = this.#samples;
    this.#samples = [];
    this.#laterKeyframes = [];
    this.#byteCount = 0;
    return samples;
  }

  clear(): void {
    this.take();
    this.#lastOutputTimeUs = undefined;
  }
}
