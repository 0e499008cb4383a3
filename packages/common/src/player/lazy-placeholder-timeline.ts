import type { MediaItem } from '../media-item';
import { SingleWindowTimeline } from '../timeline/single-window-timeline';
import { Timeline, type TimelinePeriod, type TimelineWindow } from '../timeline/timeline';

/** `SingleWindowTimeline.placeholder`, built when first read. Most items of a long playlist never are. */
export class LazyPlaceholderTimeline extends Timeline {
  readonly windowCount: number = 1;
  readonly periodCount: number = 1;
  readonly #mediaItem: MediaItem;
  #built: Timeline | undefined;

  constructor(mediaItem: MediaItem) {
    super();
    this.#mediaItem = mediaItem;
  }

  getWindow(windowIndex: number): TimelineWindow {
    return this.#timeline.getWindow(windowIndex);
  }

  getPeriod(periodIndex: number): TimelinePeriod {
    return this.#timeline.getPeriod(periodIndex);
  }

  getIndexOfWindow(uid: string): number | undefined {
    return this.#timeline.getIndexOfWindow(uid);
  }

  getIndexOfPeriod(uid: string): number | undefined {
    return this.#timeline.getIndexOfPeriod(uid);
  }

  get #timeline(): Timeline {
    return (this.#built ??= SingleWindowTimeline.placeholder(this.#mediaItem));
  }
}
