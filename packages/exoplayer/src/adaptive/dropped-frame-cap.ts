import type { Clock, Format } from '@exoweb/common';
import type { AdaptationState } from './adaptive-selection';
import { countPixels } from './viewport-cap';

/** Frames are judged in runs of this many, and it takes several bad runs in a row, so that one hiccup does no harm. */
const RUN_FRAMES: number = 45;
const BAD_RUNS: number = 3;
const FIRST_BAN_MS: number = 30_000;
const MAX_BAN_MS: number = 960_000;
/** Faster than this, frames are dropped because the screen cannot show them all. */
const MAX_SPEED: number = 1.1;

/** Leaves out, for a while that doubles each time, a format that drops frames and all that are harder to decode. */
export class DroppedFrameCap {
  readonly #formats: readonly Format[];
  readonly #maxFraction: number;
  readonly #clock: Clock;
  readonly #bans: Map<number, { readonly untilMs: number; readonly lengthMs: number }> = new Map();
  /** The counts at the start of this run. */
  #start: { readonly index: number; readonly renderedCount: number; readonly droppedCount: number } | undefined;
  #badRuns: number = 0;

  constructor(formats: readonly Format[], maxFraction: number, clock: Clock) {
    this.#formats = formats;
    this.#maxFraction = maxFraction;
    this.#clock = clock;
  }

  allows(index: number): boolean {
    const nowMs = this.#clock.nowMs();
    return ![...this.#bans].some(([banned, { untilMs }]) => untilMs > nowMs && !this.#isLighter(index, banned));
  }

  /** Takes note of the frames since the last call. */
  observe({ videoOutput, playingIndex: index, isBuffering, speed }: AdaptationState): void {
    const isTelling = !isBuffering && speed <= MAX_SPEED && !videoOutput?.viewport?.isHidden;
    if (!videoOutput || !isTelling || index === undefined || this.#formats[index]?.type !== 'video') {
      this.#start = undefined;
      return;
    }
    const { renderedCount, droppedCount } = videoOutput;
    const start = this.#start;
    if (start?.index === index) {
      const dropped = droppedCount - start.droppedCount;
      const frames = dropped + renderedCount - start.renderedCount;
      if (frames < RUN_FRAMES) return;
      this.#badRuns = dropped > frames * this.#maxFraction ? this.#badRuns + 1 : 0;
      if (this.#badRuns >= BAD_RUNS) this.#ban(index);
    } else {
      this.#badRuns = 0;
    }
    this.#start = { index, renderedCount, droppedCount };
  }

  #ban(index: number): void {
    this.#badRuns = 0;
    if (!this.allows(index) || !this.#formats.some((_, other) => this.#isLighter(other, index))) return;
    const lengthMs = Math.min(2 * (this.#bans.get(index)?.lengthMs ?? FIRST_BAN_MS / 2), MAX_BAN_MS);
    this.#bans.set(index, { untilMs: this.#clock.nowMs() + lengthMs, lengthMs });
  }

  /** By pixels a second where both formats say, and otherwise by bits. */
  #isLighter(index: number, than: number): boolean {
    const [a, b] = [this.#formats[index]!, this.#formats[than]!];
    const [loadA, loadB] = [countPixels(a) * (a.frameRate ?? 30), countPixels(b) * (b.frameRate ?? 30)];
    return loadA && loadB && loadA !== loadB ? loadA < loadB : (a.bitrate ?? 0) < (b.bitrate ?? 0);
  }
}
