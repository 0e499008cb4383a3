import { PlaybackError, type AdId, type MediaItem, type Timeline, type TrackGroup } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import { ForwardingMediaPeriod } from '../source/composite/forwarding-media-period';
import { MaskingMediaPeriod } from '../source/composite/masking-media-period';
import { MaskingMediaSource } from '../source/composite/masking-media-source';
import { OffsetMediaPeriod } from '../source/composite/offset-media-period';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { MediaPeriodId, MediaSource, MediaSourceContext, MediaSourceFactory } from '../source/media-source';
import type { AdReport } from './ad-report';
import type { ObservedPeriod, PeriodObserver } from './break-media-period';

/** What an AdMediaPeriod takes from its source. */
export interface AdMediaPeriodOptions {
  readonly id: MediaPeriodId & { readonly ad: AdId };
  readonly context: MediaSourceContext;
  readonly factory: MediaSourceFactory;
  readonly observer: PeriodObserver;
  readonly onDuration: (durationUs: number) => void;
}

/** One ad, in its own time from zero. It has a source of its own, from `open` until `release`. */
export class AdMediaPeriod extends ForwardingMediaPeriod<OffsetMediaPeriod> implements ObservedPeriod {
  readonly id: AdMediaPeriodOptions['id'];
  readonly startUs: number = 0;
  readonly #options: AdMediaPeriodOptions;
  readonly #media: MaskingMediaPeriod;
  #source: MaskingMediaSource | undefined;
  #releaseSource: (() => void) | undefined;
  #error: PlaybackError | undefined;
  #hasSelection: boolean = false;

  constructor(options: AdMediaPeriodOptions) {
    const source: Pick<MediaSource, 'createPeriod' | 'releasePeriod' | 'error'> = {
      error: undefined,
      createPeriod: (id): MediaPeriod => this.#source!.createPeriod(id),
      releasePeriod: (period): void => this.#source!.releasePeriod(period),
    };
    const media = new MaskingMediaPeriod({ source });
    super(new OffsetMediaPeriod(media, 0));
    this.id = options.id;
    this.#options = options;
    this.#media = media;
  }

  get isLoaded(): boolean {
    return this.#hasSelection && this.bufferedPositionUs === Infinity;
  }

  override get trackGroups(): readonly TrackGroup[] | undefined {
    return this.#error ? undefined : this.child.trackGroups;
  }

  /** An ad's tags do not describe the item. */
  override get metadata(): undefined {
    return undefined;
  }

  override get error(): PlaybackError | undefined {
    return this.#error ?? this.child.error;
  }

  /** Starts the ad's media. Only the first call counts. */
  open(mediaItem: MediaItem): void {
    if (this.#source || this.#error) return;
    const { id, factory, context } = this.#options;
    try {
      const source = new MaskingMediaSource({ source: factory.createMediaSource({ ...mediaItem, ads: false }) });
      this.#source = source;
      this.#releaseSource = source.prepare(context, (timeline) => this.#onTimeline(timeline, mediaItem));
      if (this.#error) return;
      const periodUid = source.initialTimeline.getPeriod(0).uid;
      this.#media.open({ periodUid, windowSequenceNumber: id.windowSequenceNumber });
    } catch (thrown) {
      this.#error = PlaybackError.from(thrown);
      context.wake();
    }
  }

  release(): void {
    this.#media.release();
    this.#releaseSource?.();
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    this.#hasSelection = true;
    return super.selectTracks(requests, positionUs);
  }

  override continueLoading(info: LoadingInfo): void {
    super.continueLoading(info);
    if (!this.#hasSelection) this.#options.observer.onLoading(this, info);
  }

  override reevaluate(info: LoadingInfo): number | undefined {
    this.#options.observer.onLoading(this, info);
    return super.reevaluate(info);
  }

  override report(report: AdReport): void {
    this.#options.observer.onReport(this, report);
  }

  #onTimeline(timeline: Timeline, { uri }: MediaItem): void {
    const window = timeline.periodCount === 1 ? timeline.getWindow(0) : undefined;
    if (!window || (window.live && !window.isPlaceholder && (window.isDynamic || window.durationUs === undefined))) {
      const fault = window ? 'is live' : `has ${timeline.periodCount} periods`;
      const description = `an ad must be one period that ends, and ${describeUri(uri)} ${fault}`;
      this.#error = new PlaybackError('ads-unsupported', description, { uri });
      return this.#options.context.wake();
    }
    this.child.correctOffset(window.positionInFirstPeriodUs);
    if (!window.isPlaceholder && window.durationUs !== undefined) this.#options.onDuration(window.durationUs);
  }
}
