import type { Sample } from '@exoweb/common';
import type { Chunk } from './chunk-source';

/** How many segments before its own a seek may look for a keyframe. */
const MAX_STEPS: number = 3;
/** A segment's first picture may be this much later than its manifest says. */
const SLACK_US: number = 100_000;

/** Judges whether the chunks that are loaded for a seek have a keyframe in time, and says where to look if not. */
export class KeyframeSearch {
  /** Whether a keyframe has been found, or the search has given up and will take the next. */
  isOver: boolean = false;
  /** Whether a picture has shown that the chunks being loaded will not do. */
  hasMissed: boolean = false;
  readonly targetUs: number;
  /** The start of the earliest chunk that has been tried. */
  #triedFromUs: number | undefined;
  #stepCount: number = 0;
  #hasPassedPictures: boolean = false;

  constructor(targetUs: number) {
    this.targetUs = targetUs;
  }

  onChunkStart({ startUs }: Chunk): void {
    // A source that has nothing earlier gives the same chunk again.
    if (this.#stepCount > 0 && this.#triedFromUs === startUs) this.isOver = true;
    this.#triedFromUs = Math.min(this.#triedFromUs ?? Infinity, startUs);
  }

  /** Returns whether to keep a picture. */
  admit({ isKeyframe, timeUs }: Sample): boolean {
    if (this.isOver) return true;
    if (this.hasMissed) return false;
    const canStep = this.#stepCount < MAX_STEPS && (this.#triedFromUs ?? 0) > 0;
    const isInTime = timeUs <= this.targetUs + (this.#hasPassedPictures ? 0 : SLACK_US);
    if (!canStep || (isKeyframe && isInTime)) return (this.isOver = true);
    this.#hasPassedPictures = true;
    // A picture that is stored before the keyframe is also shown before it.
    this.hasMissed = !isInTime;
    return false;
  }

  /** The chunks after an earlier one are known to have no keyframe in time, so they are not waited for. */
  onSegmentEnd(): void {
    this.hasMissed ||= !this.isOver && this.#stepCount > 0;
  }

  /** Returns the time to load from next. */
  stepBack(): number {
    this.#stepCount++;
    this.hasMissed = this.#hasPassedPictures = false;
    return Math.max(0, this.#triedFromUs! - 1);
  }
}
