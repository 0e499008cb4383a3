import type { Sample } from '@exoweb/common';
import type { Chunk } from './chunk-source';

/** How many segments before its own a search may look for a keyframe. */
const MAX_STEPS: number = 3;
/** A segment's first picture may be this much later than its manifest says. */
const SLACK_US: number = 100_000;

/**
 * Judges whether the chunks that are loaded for a seek or a switch have a keyframe in time, and says where to look if
 * not.
 */
export class KeyframeSearch {
  /** Whether a keyframe has been found, or the search has given up and will take the next. */
  isOver: boolean = false;
  /** Whether a picture has shown that the chunks being loaded will not do. */
  hasMissed: boolean = false;
  /** The start of the chunk that was tried first, once the search has stepped back from it. */
  steppedFromUs: number | undefined;
  readonly #slackUs: number;
  #targetUs: number;
  /** The start of the earliest chunk that has been tried. */
  #triedFromUs: number = Infinity;
  #stepCount: number = 0;
  #hasJustStepped: boolean = false;
  #hasPassedPictures: boolean = false;

  /** A keyframe is in time at `targetUs`, and up to `slackUs` later if it is a chunk's first picture. */
  constructor(targetUs: number, slackUs: number = SLACK_US) {
    this.#targetUs = targetUs;
    this.#slackUs = slackUs;
  }

  /** Follows a seek within the chunk that is being loaded. */
  moveTo(targetUs: number): void {
    this.#targetUs = targetUs;
  }

  giveUp(): void {
    this.isOver = true;
    this.hasMissed = false;
  }

  onChunkStart({ startUs }: Chunk): void {
    // A source that has nothing earlier gives the same chunk again.
    if (this.#hasJustStepped && startUs >= this.#triedFromUs) this.giveUp();
    this.#hasJustStepped = false;
    this.#triedFromUs = Math.min(this.#triedFromUs, startUs);
  }

  /** Returns whether to keep a picture. */
  admit({ isKeyframe, timeUs }: Sample): boolean {
    if (this.isOver) return true;
    if (this.hasMissed) return false;
    const isInTime = timeUs <= this.#targetUs + (this.#hasPassedPictures ? 0 : this.#slackUs);
    if (!this.#canStep || (isKeyframe && isInTime)) return (this.isOver = true);
    this.#hasPassedPictures = true;
    // A picture that is stored before the keyframe is also shown before it.
    this.hasMissed = !isInTime;
    return false;
  }

  onSegmentEnd({ endUs, hasPictures }: Chunk): void {
    // After a step back, the chunks that follow are known to have no keyframe in time.
    if (this.isOver || (endUs <= this.#targetUs && this.#stepCount === 0)) return;
    if (this.#canStep && (this.#hasPassedPictures || hasPictures)) this.hasMissed = true;
    else this.giveUp();
  }

  /** Returns the time to load from next. */
  stepBack(): number {
    this.#stepCount++;
    this.#hasJustStepped = true;
    this.hasMissed = this.#hasPassedPictures = false;
    this.steppedFromUs ??= this.#triedFromUs;
    return Math.max(0, this.#triedFromUs - 1);
  }

  get #canStep(): boolean {
    return this.#stepCount < MAX_STEPS && this.#triedFromUs > 0;
  }
}
