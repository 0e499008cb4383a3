import type { MediaItem, PlaybackError, Timeline } from '@exoweb/common';
import { BaseMediaSource, type MediaPeriod, type MediaPeriodId } from '@exoweb/exoplayer';
import { FakeMediaPeriod, type FakePeriodOptions } from './fake-media-period';
import { FakeTimeline } from './fake-timeline';

/** How a FakeMediaSource and its periods behave. */
export interface FakeMediaSourceOptions extends FakePeriodOptions {
  /** By default, the item of the timeline's first window. */
  readonly mediaItem?: MediaItem;
  /** One 10 s window by default. */
  readonly timeline?: Timeline;
  /** How long it takes to get the timeline. By default the source has it at once; with `Infinity`, only when it is set. */
  readonly timelineDelayMs?: number;
  /** Fails the source where it would have given the timeline. */
  readonly timelineError?: PlaybackError;
}

/** A source of FakeMediaPeriods, with a timeline that a test can change. It throws if it is used against the contract. */
export class FakeMediaSource extends BaseMediaSource {
  readonly mediaItem: MediaItem;
  /** The id of every period made so far. */
  readonly createdPeriodIds: MediaPeriodId[] = [];
  readonly #options: FakeMediaSourceOptions;
  readonly #periods: Set<FakeMediaPeriod> = new Set();
  #timeline: Timeline;

  constructor(options: FakeMediaSourceOptions = {}) {
    super();
    this.#options = options;
    this.#timeline = options.timeline ?? new FakeTimeline(options.mediaItem && { mediaItem: options.mediaItem });
    this.mediaItem =
      options.mediaItem ?? (this.#timeline.isEmpty ? { uri: 'fake:' } : this.#timeline.getWindow(0).mediaItem);
  }

  /** The periods that have been made and not released. */
  get periods(): readonly FakeMediaPeriod[] {
    return [...this.#periods];
  }

  /** Whether the source is unprepared and has no periods out. */
  get isReleased(): boolean {
    return !this.isPrepared && this.#periods.size === 0;
  }

  /** Publishes another timeline, as a refreshed manifest would. */
  setTimeline(timeline: Timeline): void {
    this.#timeline = timeline;
    this.publishTimeline(timeline);
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    let known = this.timeline?.getPeriodByUid(id.periodUid);
    if (!known) throw new Error(`period ${id.periodUid} is not in the timeline that the source gave`);
    const getEndUs = (): number => {
      known = this.#timeline.getPeriodByUid(id.periodUid) ?? known;
      return known?.durationUs ?? Infinity;
    };
    const period = new FakeMediaPeriod(this.context.clock, getEndUs, this.#options);
    this.createdPeriodIds.push(id);
    this.#periods.add(period);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    if (!this.isPrepared) throw new Error('the source was released before its period');
    if (!(period instanceof FakeMediaPeriod) || !this.#periods.delete(period))
      throw new Error('not a period of this source');
    period.release();
  }

  protected onPrepare(signal: AbortSignal): void {
    const { timelineDelayMs, timelineError } = this.#options;
    const finish = (): void => (timelineError ? this.fail(timelineError) : this.publishTimeline(this.#timeline));
    if (timelineDelayMs === undefined) finish();
    else if (timelineDelayMs < Infinity)
      signal.addEventListener('abort', this.context.clock.schedule(timelineDelayMs, finish));
  }
}
