import type { MediaItem } from '../media-item';
import { SingleWindowTimeline } from './single-window-timeline';
import { SINGLE_WINDOW_UID, Timeline, type TimelinePeriod, type TimelineWindow } from './timeline';

/** `SingleWindowTimeline.placeholder`, built when first read. Most items of a long playlist never are. */
export class PlaceholderTimeline extends Timeline {
  readonly windowCount: number = 1;
  readonly periodCount: number = 1;
  readonly mediaItem: MediaItem;
  #built: Timeline | undefined;

  constructor(mediaItem: MediaItem) {
    super();
    this.mediaItem = mediaItem;
  }

  getWindow(windowIndex: number): TimelineWindow {
    return this.#timeline.getWindow(windowIndex);
  }

  getPeriod(periodIndex: number): TimelinePeriod {
    return this.#timeline.getPeriod(periodIndex);
  }

  getIndexOfWindow(uid: string): number | undefined {
    return uid === SINGLE_WINDOW_UID ? 0 : undefined;
  }

  getIndexOfPeriod(uid: string): number | undefined {
    return this.#timeline.getIndexOfPeriod(uid);
  }

  get #timeline(): Timeline {
    return (this.#built ??= SingleWindowTimeline.placeholder(this.mediaItem));
  }
}
