import type { DecoderCounters } from '../decoder/decoder';
import type { SlotCounters } from '../decoder/decoder-slot';

/** Counts what becomes of each frame. */
export class FrameCounters {
  #renderedCount: number = 0;
  #skippedCount: number = 0;
  #droppedCount: number = 0;
  #consecutiveDroppedCount: number = 0;
  #maxConsecutiveDroppedCount: number = 0;
  #droppedToKeyframeCount: number = 0;

  get snapshot(): Omit<DecoderCounters, keyof SlotCounters> {
    return {
      renderedCount: this.#renderedCount,
      skippedCount: this.#skippedCount,
      droppedCount: this.#droppedCount,
      maxConsecutiveDroppedCount: this.#maxConsecutiveDroppedCount,
      droppedToKeyframeCount: this.#droppedToKeyframeCount,
    };
  }

  addRendered(): void {
    this.#renderedCount++;
    this.#consecutiveDroppedCount = 0;
  }

  addSkipped(count: number = 1): void {
    this.#skippedCount += count;
  }

  addDropped(count: number): void {
    this.#droppedCount += count;
    this.#consecutiveDroppedCount += count;
    this.#maxConsecutiveDroppedCount = Math.max(this.#maxConsecutiveDroppedCount, this.#consecutiveDroppedCount);
  }

  addDropToKeyframe(count: number): void {
    this.#droppedToKeyframeCount++;
    this.addDropped(count);
  }
}
