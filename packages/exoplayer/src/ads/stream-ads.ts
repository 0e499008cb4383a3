import { PlaybackError, type MediaItem, type Timeline } from '@exoweb/common';
import { CompositeMediaSource } from '../source/composite/composite-media-source';
import { isPlaceholder } from '../source/composite/masked-timeline';
import type { MediaPeriod } from '../source/media-period';
import type { MediaPeriodId, MediaSource } from '../source/media-source';
import type { AdsLoader } from './ads-loader';
import { BreakMediaPeriod, type PeriodObserver } from './break-media-period';

/** How a factory plays the ads that a stream brings. Give it to `withStreamAds`. */
export interface AdPlaybackOptions {
  /** Fetches the code that plays ads, and gives what puts them in a source. */
  load(): Promise<(source: MediaSource, adsLoader: AdsLoader, isUnderWay: boolean) => MediaSource & PeriodObserver>;
}

/**
 * Lets a streaming source bring ads of its own. It calls `offerAdsLoader` just before it publishes the first timeline
 * that needs them, which may be at any time; only the first call counts. There is no such function if the item is to have
 * no ads from its stream.
 */
export function withStreamAds(
  { ads }: { readonly ads?: AdPlaybackOptions },
  createSource: (offerAdsLoader: ((loader: AdsLoader) => void) | undefined) => MediaSource,
): MediaSource {
  return ads ? new StreamAdsMediaSource(ads, createSource) : createSource(undefined);
}

/** Keeps a stream's periods ready to stop at a break, and hands over to the code that plays ads if any are offered. */
class StreamAdsMediaSource extends CompositeMediaSource {
  readonly #options: AdPlaybackOptions;
  readonly #stream: MediaSource;
  /** The periods that were made before the handover. */
  readonly #periods: Set<BreakMediaPeriod> = new Set();
  #loader: AdsLoader | undefined;
  #withAds: (MediaSource & PeriodObserver) | undefined;
  #signal: AbortSignal | undefined;
  #streamTimeline: Timeline | undefined;
  #isLoading: boolean = false;

  constructor(options: AdPlaybackOptions, createSource: (offerAdsLoader: (loader: AdsLoader) => void) => MediaSource) {
    super();
    this.#options = options;
    this.#stream = createSource((loader) => {
      if (this.#loader) return;
      this.#loader = loader;
      if (this.isPrepared) void this.#load(loader, this.#signal!);
    });
  }

  get mediaItem(): MediaItem {
    return this.#stream.mediaItem;
  }

  updateMediaItem(mediaItem: MediaItem): void {
    this.#stream.updateMediaItem?.(mediaItem);
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    if (this.#withAds) return this.#withAds.createPeriod(id);
    const period = new BreakMediaPeriod(this.#stream.createPeriod(id), id);
    this.#periods.add(period);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    const own = period as BreakMediaPeriod;
    if (!this.#periods.delete(own)) return this.#withAds?.releasePeriod(period);
    own.observer?.onRelease(own);
    this.#stream.releasePeriod(own.content);
  }

  protected onPrepare(signal: AbortSignal): void {
    this.#signal = signal;
    this.#streamTimeline = undefined;
    if (this.#withAds) return this.#handOver(this.#withAds);
    if (this.#loader) void this.#load(this.#loader, signal);
    this.prepareChild(this.#stream, (timeline) => {
      this.#streamTimeline = timeline;
      // The first timeline waits for the ads' code, as there may be a pre-roll.
      if (!this.#withAds && (!this.#isLoading || this.#isUnderWay)) this.publishTimeline(timeline);
    });
  }

  get #isUnderWay(): boolean {
    return this.timeline !== undefined && !isPlaceholder(this.timeline);
  }

  async #load(loader: AdsLoader, signal: AbortSignal): Promise<void> {
    this.#isLoading = true;
    try {
      const insertAds = await this.#options.load();
      if (signal.aborted) return;
      this.#withAds = insertAds(this.#stream, loader, this.#isUnderWay);
      this.#handOver(this.#withAds);
    } catch (thrown) {
      if (signal.aborted) return;
      this.#isLoading = false;
      this.context.warn(PlaybackError.from(thrown));
      if (this.#streamTimeline) this.publishTimeline(this.#streamTimeline);
    }
  }

  #handOver(withAds: MediaSource & PeriodObserver): void {
    for (const period of this.#periods) period.observer = withAds;
    this.prepareChild(withAds, (timeline) => this.publishTimeline(timeline));
  }
}
