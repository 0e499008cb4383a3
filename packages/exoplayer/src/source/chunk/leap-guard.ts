import { PlaybackError, type Format, type Sample } from '@exoweb/common';
import type { Chunk } from './chunk-source';

/** A sample this close to the latest of its track follows on from it. */
const NEAR_US: number = 2_000_000;
/** Reordering can put a picture this many steps from the latest. */
const NEAR_STEPS: number = 16;
/** How far from where its manifest puts it a sample may be, when it follows on from nothing. */
const TOLERANCE_US: number = 10_000_000;
/** Samples that are this far behind their manifest would have played before they were loaded. */
const MAX_LAG_US: number = 20_000_000;

type Write = (sample: Sample, format: Format) => void;

interface Progress {
  largestUs: number;
  /** The last small step forward. */
  stepUs: number;
  /** Whether a second sample has agreed with the first, which may itself be the damaged one. */
  isProven?: boolean;
  /** A sample that has leapt ahead within its chunk, until the next one shows whether a hole or damage is the cause. */
  suspect?: { readonly sample: Sample; readonly format: Format; readonly write: Write };
}

/**
 * Keeps a damaged time from stalling a stream. A sample that is neither near the last nor within its chunk is moved to
 * follow the last, and so are any that stay with it. None is dropped, as the pictures after it would not decode.
 */
export class LeapGuard {
  readonly #warn: (warning: PlaybackError) => void;
  readonly #tracks: Map<object, Progress> = new Map();
  #chunk: Chunk = { startUs: 0, endUs: Infinity };
  /** What the last leap was corrected by. The tracks share it, so that they stay in step. */
  #shiftUs: number = 0;
  /** How far the samples have drifted from the manifest's times, as they do when those are rounded. */
  #driftUs: number = 0;
  #hasWarned: boolean = false;

  constructor(warn: (warning: PlaybackError) => void) {
    this.#warn = warn;
  }

  /** Where the samples of the current chunk should end. */
  get chunkEndUs(): number {
    return this.#chunk.endUs + Math.max(0, this.#driftUs);
  }

  reset(): void {
    this.#tracks.clear();
    this.#shiftUs = 0;
  }

  onChunkStart(chunk: Chunk, isSpliced: boolean): void {
    if (isSpliced) this.#tracks.clear();
    this.#chunk = chunk;
    this.#hasWarned = false;
  }

  onChunkEnd(): void {
    let largestUs = -Infinity;
    for (const progress of this.#tracks.values()) {
      if (progress.suspect) this.#settle(progress, progress.suspect.sample.timeUs <= this.chunkEndUs + NEAR_US);
      largestUs = Math.max(largestUs, progress.largestUs);
    }
    // A track that ends early says nothing of drift.
    if (largestUs >= this.#chunk.startUs + this.#driftUs) this.#driftUs = largestUs - this.#chunk.endUs;
  }

  /** Passes a sample on to `write`, now or when the next one of its track comes. */
  offer(track: { readonly isDense: boolean }, sample: Sample, format: Format, write: Write): void {
    const { timeUs } = sample;
    const timesUs = this.#shiftUs === 0 ? [timeUs] : [timeUs, timeUs + this.#shiftUs];
    const insideUs = timesUs.find((each) => this.#isInside(each));
    if (!track.isDense) return write(at(sample, insideUs ?? timeUs), format);

    let progress = this.#tracks.get(track);
    if (!progress) {
      const firstUs = insideUs ?? this.#shift(timeUs, this.#chunk.startUs + Math.max(0, this.#driftUs));
      this.#tracks.set(track, (progress = { largestUs: firstUs, stepUs: sample.durationUs ?? 0 }));
      return write(at(sample, firstUs), format);
    }
    const findNearUs = (): number | undefined => timesUs.find((each) => this.#isNear(each, sample, progress));
    if (progress.suspect) {
      const leapUs = progress.suspect.sample.timeUs - progress.largestUs;
      // Where pictures are far apart, reordering alone leaps ahead and comes back.
      const mayBeReordered = format.type === 'video' && leapUs <= NEAR_STEPS * progress.stepUs;
      this.#settle(progress, mayBeReordered || findNearUs() === undefined);
    }
    const nearUs = findNearUs();
    if (nearUs === undefined && !progress.isProven && insideUs !== undefined && insideUs < progress.largestUs) {
      progress.largestUs = insideUs;
      return write(at(sample, insideUs), format);
    }
    progress.isProven = true;
    if (nearUs === undefined && insideUs !== undefined && insideUs > progress.largestUs) {
      progress.suspect = { sample: at(sample, insideUs), format, write };
      return;
    }
    const expectedUs = Math.max(progress.largestUs + progress.stepUs, this.#chunk.startUs + Math.min(0, this.#driftUs));
    const rightUs = nearUs ?? this.#shift(timeUs, this.#isLagging(expectedUs) ? this.#chunk.startUs : expectedUs);
    const stepUs = rightUs - progress.largestUs;
    if (nearUs !== undefined && stepUs > 0) progress.stepUs = sample.durationUs ?? stepUs;
    progress.largestUs = Math.max(progress.largestUs, rightUs);
    write(at(sample, rightUs), format);
  }

  #isInside(timeUs: number): boolean {
    const fromUs = this.#chunk.startUs + Math.min(0, this.#driftUs) - TOLERANCE_US;
    return timeUs >= fromUs && timeUs <= this.chunkEndUs + TOLERANCE_US && !this.#isLagging(timeUs);
  }

  #isLagging(timeUs: number): boolean {
    return timeUs < this.#chunk.startUs - MAX_LAG_US;
  }

  #isNear(timeUs: number, { isKeyframe }: Sample, { largestUs, stepUs }: Progress): boolean {
    const backUs = isKeyframe ? NEAR_US : Math.max(NEAR_US, NEAR_STEPS * stepUs);
    return timeUs >= largestUs - backUs && timeUs <= largestUs + stepUs + NEAR_US && !this.#isLagging(timeUs);
  }

  #settle(progress: Progress, isRight: boolean): void {
    const { sample, format, write } = progress.suspect!;
    progress.suspect = undefined;
    if (!isRight) this.#warnOnce(sample.timeUs);
    if (isRight && progress.stepUs === 0) progress.stepUs = Math.min(NEAR_US, sample.timeUs - progress.largestUs);
    progress.largestUs = isRight ? sample.timeUs : progress.largestUs + progress.stepUs;
    write(at(sample, progress.largestUs), format);
  }

  #shift(timeUs: number, toUs: number): number {
    this.#warnOnce(timeUs);
    this.#shiftUs = toUs - timeUs;
    return toUs;
  }

  #warnOnce(timeUs: number): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const [time, start] = [timeUs, this.#chunk.startUs].map((each) => (each / 1e6).toFixed(3));
    this.#warn(new PlaybackError('container-malformed', `the time leaps to ${time} s in the segment at ${start} s`));
  }
}

function at(sample: Sample, timeUs: number): Sample {
  return timeUs === sample.timeUs ? sample : { ...sample, timeUs };
}
