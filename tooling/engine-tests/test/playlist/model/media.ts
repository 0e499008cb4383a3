// What the items of a scenario play, and how that changes under the player.
import { PlaybackError, SingleWindowTimeline, withAd, withAdGroup, type AdGroup, type MediaItem } from '@exoweb/common';
import type { MediaSourceFactory } from '@exoweb/exoplayer';
import { FakeMediaSource } from '@exoweb/test-utils';
import fc from 'fast-check';

const periodMs = fc.constantFrom(80, 120, 200, 400, 400, 1200, 4000);
const rarely = <T>(...values: T[]) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, { arbitrary: fc.constantFrom(...values), weight: 1 });

const breakSpec = fc.record({
  time: fc.constantFrom<number | 'end'>(0, 0, 80, 200, 1000, 'end'),
  adsMs: fc.array(fc.constantFrom(80, 400, 1200), { maxLength: 2 }),
  offsetMs: rarely(120, 5000),
  mayBeSoughtOver: rarely(true),
  /** Of its first ad. */
  failure: rarely('prepare', 'load'),
});
type BreakSpec = typeof breakSpec extends fc.Arbitrary<infer Spec> ? Spec : never;

export const mediaSpec = fc.record({
  periodsMs: fc.array(periodMs, { minLength: 1, maxLength: 2 }),
  kind: rarely('live', 'live', 'unseekable'),
  failure: rarely('timeline', 'prepare', 'load'),
  timelineDelayMs: rarely(0, 30, 700),
  prepareDelayMs: rarely(30, 700),
  loadDelayMs: rarely(30, 1200),
  /** They go to each period in turn. */
  breaks: fc.option(fc.array(breakSpec, { maxLength: 3 }), { freq: 2, nil: undefined }),
});
export type MediaSpec = typeof mediaSpec extends fc.Arbitrary<infer Spec> ? Spec : never;

export const refresh = fc.record({
  change: fc.constantFrom(
    'resize',
    'append',
    'drop-first',
    'drop-last',
    'slide',
    'finish',
    'add-break',
    'add-break',
    'remove-break',
    'give-up-ad',
  ),
  durationMs: periodMs,
  added: breakSpec,
});
export type Refresh = typeof refresh extends fc.Arbitrary<infer Value> ? Value : never;

class Media {
  readonly sources: FakeMediaSource[] = [];
  readonly spec: MediaSpec;
  readonly #uri: string;
  readonly #periods: { uid: string; durationUs: number }[] = [];
  readonly #breaks: BreakSpec[] = [];
  readonly #groups: AdGroup[];
  #periodCount = 0;
  #startUs = 0;
  #isLive: boolean;

  constructor(uri: string, spec: MediaSpec) {
    this.#uri = uri;
    this.spec = spec;
    this.#isLive = spec.kind === 'live';
    for (const durationMs of spec.periodsMs) this.#append(durationMs);
    this.#groups = spec.breaks?.map((each) => this.#createGroup(each)) ?? [];
  }

  createSource(mediaItem: MediaItem) {
    const { failure } = this.spec;
    const error = new PlaybackError('unexpected', this.#uri);
    const failsAt = (positionUs?: number) =>
      positionUs === undefined ? failure === 'prepare' : failure === 'load' && positionUs >= 1_000_000;
    const source = new FakeMediaSource({
      ...this.spec,
      mediaItem,
      timeline: this.#timeline,
      timelineError: failure === 'timeline' ? error : undefined,
      getError: (positionUs) => (failsAt(positionUs) ? error : undefined),
      ads:
        this.spec.breaks &&
        this.#periods.map((_, index, { length }) =>
          this.#groups.filter((_, at) => at % length === index).reduce(withAdGroup, { groups: [] }),
        ),
      getAdOptions: ({ groupId, indexInGroup }) => {
        const failure = indexInGroup === 0 && this.#breaks[Number(groupId)]!.failure;
        const fails = (positionUs?: number) =>
          failure === (positionUs === undefined ? 'prepare' : positionUs > 0 && 'load');
        const { prepareDelayMs, loadDelayMs } = this.spec;
        return {
          prepareDelayMs,
          loadDelayMs,
          getError: (positionUs) => (failure && fails(positionUs) ? new PlaybackError('unexpected', 'ad') : undefined),
        };
      },
    });
    this.sources.push(source);
    return source;
  }

  refresh({ change, durationMs, added }: Refresh) {
    if (/-break|-ad/.test(change)) return this.#changeAds(change, added);
    const periods = this.#periods;
    if (change === 'resize') periods.push({ ...periods.pop()!, durationUs: durationMs * 1000 });
    if (change === 'append' || change === 'slide') this.#append(durationMs);
    if (change === 'drop-last' && periods.length > 1) periods.pop();
    if (change === 'drop-first' && periods.length > 1) this.#startUs = periods[0]!.durationUs;
    if (change === 'slide' && this.#isLive) this.#startUs += 300_000;
    if (change === 'finish') this.#isLive = false;
    while (this.#startUs >= periods[0]!.durationUs && periods.length > 1) this.#startUs -= periods.shift()!.durationUs;
    if (this.#startUs >= periods[0]!.durationUs) this.#startUs = 0;
    if (this.spec.failure !== 'timeline') for (const source of this.sources) source.setTimeline(this.#timeline);
  }

  #changeAds(change: Refresh['change'], added: BreakSpec) {
    if (!this.spec.breaks || this.spec.failure === 'timeline') return;
    const group = this.#createGroup(added);
    for (const source of this.sources) {
      source.updateAds((state) => {
        if (change === 'add-break') return withAdGroup(state, group);
        if (change === 'remove-break') return { groups: state.groups.slice(1) };
        const next = state.groups.find(({ ads }) => ads![0]?.state === 'available');
        return next ? withAd(state, { groupId: next.id, indexInGroup: 0 }, { state: 'skipped' }) : state;
      });
    }
  }

  #createGroup(spec: BreakSpec): AdGroup {
    const { time, adsMs, offsetMs, mayBeSoughtOver } = spec;
    return {
      id: `${this.#breaks.push(spec) - 1}`,
      timeUs: time === 'end' ? time : time * 1000,
      ads: adsMs.map((ms) => ({ state: 'available', durationUs: ms * 1000, skipOffsetUs: 0 })),
      contentResumeOffsetUs: offsetMs && offsetMs * 1000,
      mayBeSoughtOver,
    };
  }

  #append(durationMs: number) {
    this.#periods.push({ uid: `p${this.#periodCount++}`, durationUs: durationMs * 1000 });
  }

  get #timeline() {
    const durationUs = this.#periods.reduce((sum, period) => sum + period.durationUs, -this.#startUs);
    return new SingleWindowTimeline({
      mediaItem: { uri: this.#uri },
      periods: this.#periods,
      durationUs,
      positionInFirstPeriodUs: this.#startUs,
      isSeekable: this.spec.kind !== 'unseekable',
      ...(this.#isLive && { isDynamic: true, live: {}, defaultPositionUs: Math.max(0, durationUs - 1500_000) }),
    });
  }
}

/** Makes items, and the sources of every player that is given them. An item's id is its uri. */
export class MediaLibrary implements MediaSourceFactory {
  readonly #media = new Map<string, Media>();
  readonly #defaults: Partial<MediaSpec>;

  constructor(defaults: Pick<MediaSpec, 'timelineDelayMs'>) {
    this.#defaults = defaults;
  }

  get sources() {
    return [...this.#media.values()].flatMap((media) => media.sources);
  }

  createItem(spec: MediaSpec): MediaItem {
    const uri = `m${this.#media.size}`;
    const timelineDelayMs = spec.timelineDelayMs ?? this.#defaults.timelineDelayMs;
    this.#media.set(uri, new Media(uri, { ...spec, timelineDelayMs }));
    return { uri, id: uri };
  }

  get(uri: string) {
    return this.#media.get(uri)!;
  }

  createMediaSource(mediaItem: MediaItem) {
    return this.get(mediaItem.uri).createSource(mediaItem);
  }
}
