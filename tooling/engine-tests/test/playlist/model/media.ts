// What the items of a scenario play, and how that changes under the player.
import { PlaybackError, SingleWindowTimeline, type MediaItem } from '@exoweb/common';
import type { MediaSourceFactory } from '@exoweb/exoplayer';
import { FakeMediaSource } from '@exoweb/test-utils';
import fc from 'fast-check';

const periodMs = fc.constantFrom(80, 120, 200, 400, 400, 1200, 4000);
const rarely = <T>(...values: T[]) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, { arbitrary: fc.constantFrom(...values), weight: 1 });

export const mediaSpec = fc.record({
  periodsMs: fc.array(periodMs, { minLength: 1, maxLength: 2 }),
  kind: rarely('live', 'live', 'unseekable'),
  failure: rarely('timeline', 'prepare', 'load'),
  timelineDelayMs: rarely(0, 30, 700),
  prepareDelayMs: rarely(30, 700),
  loadDelayMs: rarely(30, 1200),
});
export type MediaSpec = typeof mediaSpec extends fc.Arbitrary<infer Spec> ? Spec : never;

export const refresh = fc.record({
  change: fc.constantFrom('resize', 'append', 'drop-first', 'drop-last', 'slide', 'finish'),
  durationMs: periodMs,
});
export type Refresh = typeof refresh extends fc.Arbitrary<infer Value> ? Value : never;

class Media {
  readonly sources: FakeMediaSource[] = [];
  readonly spec: MediaSpec;
  readonly #uri: string;
  readonly #periods: { uid: string; durationUs: number }[] = [];
  #periodCount = 0;
  #startUs = 0;
  #isLive: boolean;

  constructor(uri: string, spec: MediaSpec) {
    this.#uri = uri;
    this.spec = spec;
    this.#isLive = spec.kind === 'live';
    for (const durationMs of spec.periodsMs) this.#append(durationMs);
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
    });
    this.sources.push(source);
    return source;
  }

  refresh({ change, durationMs }: Refresh) {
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
