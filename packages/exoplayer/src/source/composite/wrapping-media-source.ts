import type { MediaItem, Timeline } from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId, MediaSource } from '../media-source';
import { CompositeMediaSource } from './composite-media-source';

/** What a WrappingMediaSource wraps. */
export interface WrappingMediaSourceOptions {
  readonly source: MediaSource;
}

/** A source that does as one other does. Override a method to change its timeline or its periods. */
export abstract class WrappingMediaSource extends CompositeMediaSource {
  protected readonly source: MediaSource;

  constructor({ source }: WrappingMediaSourceOptions) {
    super();
    this.source = source;
  }

  get mediaItem(): MediaItem {
    return this.source.mediaItem;
  }

  /** The child's. A subclass that changes the timeline must change this to match. */
  get initialTimeline(): Timeline | undefined {
    return this.source.initialTimeline;
  }

  updateMediaItem(mediaItem: MediaItem): void {
    this.source.updateMediaItem?.(mediaItem);
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    return this.source.createPeriod(id);
  }

  releasePeriod(period: MediaPeriod): void {
    this.source.releasePeriod(period);
  }

  protected onPrepare(_signal: AbortSignal): void {
    this.prepareChild(this.source, (timeline) => this.onChildTimeline(timeline));
  }

  /** Takes each timeline of the child. By default, publishes it as it is. */
  protected onChildTimeline(timeline: Timeline): void {
    this.publishTimeline(timeline);
  }
}
