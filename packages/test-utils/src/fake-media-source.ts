import {
  findAd,
  ForwardingTimeline,
  withAd,
  type Ad,
  type AdId,
  type AdPlaybackState,
  type AdState,
  type MediaItem,
  type PlaybackError,
  type Timeline,
  type TimelinePeriod,
} from '@exoweb/common';
import { BaseMediaSource, type AdReport, type MediaPeriod, type MediaPeriodId } from '@exoweb/exoplayer';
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
  /** Where the media ends in a period whose duration the timeline does not give. By default, never. */
  readonly mediaDurationUs?: number;
  /** The breaks of each period, by index. */
  readonly ads?: readonly (AdPlaybackState | undefined)[];
  /** How an ad's period behaves. Its media is as long as the timeline says, or 2 s, unless `durationUs` says otherwise. */
  readonly getAdOptions?: (ad: AdId) => (FakePeriodOptions & { readonly durationUs?: number }) | undefined;
  /** Whether to leave an ad's state as it is, where a report would mark it as played, skipped or failed. */
  readonly ignoresReports?: boolean;
}

/** A source of FakeMediaPeriods, with a timeline that a test can change. It throws if it is used against the contract. */
export class FakeMediaSource extends BaseMediaSource {
  readonly mediaItem: MediaItem;
  /** The id of every period made so far. */
  readonly createdPeriodIds: MediaPeriodId[] = [];
  /** What the player has told each period of an item with ads. */
  readonly reports: (AdReport & { readonly id: MediaPeriodId })[] = [];
  readonly #options: FakeMediaSourceOptions;
  readonly #periods: Set<FakeMediaPeriod> = new Set();
  readonly #unknownAds: Map<FakeMediaPeriod, () => void> = new Map();
  #timeline: Timeline;
  /** By period uid. */
  #ads: ReadonlyMap<string, AdPlaybackState | undefined> | undefined;

  constructor(options: FakeMediaSourceOptions = {}) {
    super();
    this.#options = options;
    this.#timeline = options.timeline ?? new FakeTimeline(options.mediaItem && { mediaItem: options.mediaItem });
    this.#ads = options.ads && new Map(options.ads.map((ads, index) => [this.#timeline.getPeriod(index).uid, ads]));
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
    this.#publish();
  }

  /** Publishes a change to the breaks of a period. */
  updateAds(change: (state: AdPlaybackState) => AdPlaybackState, periodIndex: number = 0): void {
    const { uid } = this.#timeline.getPeriod(periodIndex);
    this.#ads = new Map(this.#ads).set(uid, change(this.#ads?.get(uid) ?? { groups: [] }));
    this.#publish();
    for (const prepareIfKnown of this.#unknownAds.values()) prepareIfKnown();
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    let known = this.timeline?.getPeriodByUid(id.periodUid);
    if (!known) throw new Error(`period ${id.periodUid} is not in the timeline that the source gave`);
    const getEndUs = (): number => {
      known = this.#timeline.getPeriodByUid(id.periodUid) ?? known;
      return known?.durationUs ?? this.#options.mediaDurationUs ?? Infinity;
    };
    const period = id.ad ? this.#createAd(id, id.ad) : new FakeMediaPeriod(this.context.clock, getEndUs, this.#options);
    if (this.#ads) period.report = (report): void => this.#onReport(id, report);
    this.createdPeriodIds.push(id);
    this.#periods.add(period);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    if (!this.isPrepared) throw new Error('the source was released before its period');
    if (!(period instanceof FakeMediaPeriod) || !this.#periods.delete(period))
      throw new Error('not a period of this source');
    this.#unknownAds.delete(period);
    period.release();
  }

  protected onPrepare(signal: AbortSignal): void {
    const { timelineDelayMs, timelineError } = this.#options;
    const finish = (): void => (timelineError ? this.fail(timelineError) : this.#publish());
    if (timelineDelayMs === undefined) finish();
    else if (timelineDelayMs < Infinity)
      signal.addEventListener('abort', this.context.clock.schedule(timelineDelayMs, finish));
  }

  #publish(): void {
    this.publishTimeline(this.#ads ? new TimelineWithAds(this.#timeline, this.#ads) : this.#timeline);
  }

  #createAd({ periodUid }: MediaPeriodId, id: AdId): FakeMediaPeriod {
    const options = this.#options.getAdOptions?.(id) ?? { loadDelayMs: this.#options.loadDelayMs };
    const find = (): Ad | undefined => findAd(this.timeline?.getPeriodByUid(periodUid)?.adPlaybackState, id);
    const getEndUs = (): number => options.durationUs ?? find()?.durationUs ?? 2_000_000;
    const period = new FakeMediaPeriod(this.context.clock, getEndUs, options);
    const prepare = period.prepare.bind(period);
    period.prepare = (positionUs, onUpdate): void => {
      const prepareIfKnown = (): void => {
        if ((find()?.state ?? 'unavailable') === 'unavailable') return;
        this.#unknownAds.delete(period);
        prepare(positionUs, onUpdate);
      };
      this.#unknownAds.set(period, prepareIfKnown);
      prepareIfKnown();
    };
    return period;
  }

  #onReport(id: MediaPeriodId, report: AdReport): void {
    this.reports.push({ ...report, id });
    const { ad } = id;
    const state = STATE_AFTER[report.type];
    const periodIndex = this.#timeline.getIndexOfPeriod(id.periodUid);
    if (!ad || !state || periodIndex === undefined || this.#options.ignoresReports) return;
    this.updateAds((ads) => withAd(ads, ad, { state }), periodIndex);
  }
}

const STATE_AFTER: Partial<Record<AdReport['type'], AdState>> = { complete: 'played', skip: 'skipped', error: 'error' };

class TimelineWithAds extends ForwardingTimeline {
  readonly #ads: ReadonlyMap<string, AdPlaybackState | undefined>;

  constructor(timeline: Timeline, ads: ReadonlyMap<string, AdPlaybackState | undefined>) {
    super(timeline);
    this.#ads = ads;
  }

  override getPeriod(periodIndex: number): TimelinePeriod {
    const period = super.getPeriod(periodIndex);
    return { ...period, adPlaybackState: this.#ads.get(period.uid) };
  }
}
