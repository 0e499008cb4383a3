import type { MediaItem, PlaybackError, Timeline } from '@exoweb/common';
import type { MediaPeriod } from './media-period';
import type { MediaPeriodId, MediaSource, MediaSourceContext, TimelineListener } from './media-source';

interface Preparation {
  readonly context: MediaSourceContext;
  readonly lifetime: AbortController;
  readonly users: Set<{ readonly onTimeline: TimelineListener }>;
  timeline?: Timeline;
  error?: PlaybackError;
}

/** Shares one preparation of a source between its users, and hands each of them the timeline. */
export abstract class BaseMediaSource implements MediaSource {
  abstract readonly mediaItem: MediaItem;
  #preparation: Preparation | undefined;

  abstract createPeriod(id: MediaPeriodId): MediaPeriod;
  abstract releasePeriod(period: MediaPeriod): void;

  /**
   * Starts the source, which then calls `publishTimeline` or `fail`, now or later. `signal` aborts when the last user
   * goes: the source must then stop its work and forget what it has learnt.
   */
  protected abstract onPrepare(signal: AbortSignal): void;

  get error(): PlaybackError | undefined {
    return this.#preparation?.error;
  }

  prepare(context: MediaSourceContext, onTimeline: TimelineListener): () => void {
    const isFirst = !this.#preparation;
    const preparation = (this.#preparation ??= { context, lifetime: new AbortController(), users: new Set() });
    if ((preparation.context.root ?? preparation.context) !== (context.root ?? context)) {
      throw new Error('a MediaSource can be in only one player at a time');
    }
    const user = { onTimeline };
    preparation.users.add(user);
    const release = (): void => {
      if (!preparation.users.delete(user) || preparation.users.size > 0) return;
      this.#preparation = undefined;
      preparation.lifetime.abort();
    };
    try {
      if (isFirst) this.onPrepare(preparation.lifetime.signal);
      else if (preparation.timeline) onTimeline(preparation.timeline);
    } catch (error) {
      release();
      throw error;
    }
    return release;
  }

  /** Valid while the source is prepared. */
  protected get context(): MediaSourceContext {
    if (!this.#preparation) throw new Error('the MediaSource is not prepared');
    return this.#preparation.context;
  }

  protected get isPrepared(): boolean {
    return this.#preparation !== undefined;
  }

  /** The timeline last published in this preparation. */
  protected get timeline(): Timeline | undefined {
    return this.#preparation?.timeline;
  }

  /** Gives every user the timeline, and clears any error. Does nothing unless the source is prepared. */
  protected publishTimeline(timeline: Timeline): void {
    const preparation = this.#preparation;
    if (!preparation) return;
    preparation.timeline = timeline;
    preparation.error = undefined;
    for (const user of preparation.users) user.onTimeline(timeline);
  }

  /** Says that the timeline could not be had. Does nothing unless the source is prepared. */
  protected fail(error: PlaybackError): void {
    if (!this.#preparation) return;
    this.#preparation.error = error;
    this.#preparation.context.wake();
  }
}
