import type { DecoderCounters } from '../decoder/decoder';
import type { SlotCounters } from '../decoder/decoder-slot';

/** What a video renderer has done since it was made. */
export interface VideoCounters extends DecoderCounters {
  /** The frames that were shown while playing, and so had a time to meet. */
  readonly timedCount: number;
  /**
   * The sum of how late those reached the screen, by the playback clock, which follows the sound. Early counts as negative.
   * Its change between two readings, over that of `timedCount`, is how far the picture was behind the sound.
   */
  readonly totalLateMs: number;
}

/** Counts what becomes of each frame. */
export class FrameCounters {
  readonly #onDropped: (count: number) => void;
  #renderedCount: number = 0;
  #skippedCount: number = 0;
  #droppedCount: number = 0;
  #consecutiveDroppedCount: number = 0;
  #maxConsecutiveDroppedCount: number = 0;
  #droppedToKeyframeCount: number = 0;
  #timedCount: number = 0;
  #totalLateMs: number = 0;

  constructor(onDropped: (count: number) => void) {
    this.#onDropped = onDropped;
  }

  get snapshot(): Omit<VideoCounters, keyof SlotCounters> {
    return {
      renderedCount: this.#renderedCount,
      skippedCount: this.#skippedCount,
      droppedCount: this.#droppedCount,
      maxConsecutiveDroppedCount: this.#maxConsecutiveDroppedCount,
      droppedToKeyframeCount: this.#droppedToKeyframeCount,
      timedCount: this.#timedCount,
      totalLateMs: this.#totalLateMs,
    };
  }

  /** `lateMs` is given for a frame that had a time to meet. */
  addRendered(lateMs: number | undefined): void {
    this.#renderedCount++;
    this.#consecutiveDroppedCount = 0;
    if (lateMs === undefined) return;
    this.#timedCount++;
    this.#totalLateMs += lateMs;
  }

  addSkipped(count: number = 1): void {
    this.#skippedCount += count;
  }

  addDropped(count: number): void {
    this.#onDropped(count);
    this.#droppedCount += count;
    this.#consecutiveDroppedCount += count;
    this.#maxConsecutiveDroppedCount = Math.max(this.#maxConsecutiveDroppedCount, this.#consecutiveDroppedCount);
  }

  addDropToKeyframe(count: number): void {
    this.#droppedToKeyframeCount++;
    this.addDropped(count);
  }
}
