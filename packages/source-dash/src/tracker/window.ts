import { msToUs, type LiveConfiguration } from '@exoweb/common';
import type { Mpd } from '../mpd/model';
import { endOf, findCommonEndUs, findListed, leadersOf, type Stretch } from './listing';
import type { LiveEdge } from './live-edge';
import type { TrackedPeriod } from './tracked-period';

/** Media that starts later than its period by less than this is only offset, as by reordered pictures. */
const MIN_LATE_START_US: number = 1_000_000;
const LOW_LATENCY_TARGET_US: number = 3_000_000;
/** How much earlier than an offset that the app asked for playback may start, to be on a keyframe. */
const MAX_ASKED_SNAP_US: number = 1_000_000;

/** Where to play a live stream. Times are on the scale of `Period.startUs`. */
export interface LivePlace {
  readonly defaultUs: number;
  readonly live: LiveConfiguration;
}

/** Where the media of a presentation that is not live starts. A recording may have lost its first segments. */
export function findStaticStartUs({ period }: TrackedPeriod): number {
  const startUs = findListed(period)?.startUs ?? 0;
  return period.startUs + (startUs >= MIN_LATE_START_US ? startUs : 0);
}

/** What can be played of a live stream now. Absent if nothing can. */
export function findLiveStretch(periods: readonly TrackedPeriod[], depthUs: number = Infinity): Stretch | undefined {
  let [first, last]: (Stretch | undefined)[] = [];
  for (let i = 0; i < periods.length && !first; i++) first = findAvailable(periods[i]!, depthUs);
  for (let i = periods.length - 1; i >= 0 && first && !last; i--) last = findAvailable(periods[i]!, depthUs);
  return first && last && { startUs: first.startUs, endUs: last.endUs };
}

function findAvailable(tracked: TrackedPeriod, depthUs: number): Stretch | undefined {
  const { period, nowUs } = tracked;
  const limitUs = Math.min(nowUs, tracked.endUs ?? Infinity);
  if (limitUs <= 0) return undefined;
  const leaders = leadersOf(period);
  const stretches = leaders.flatMap(({ index }): Stretch[] => {
    const { first, last } = tracked.available(index);
    const newest = Math.min(last, index.numberAt(nowUs));
    return newest < first ? [] : [{ startUs: index.segment(first)!.startUs, endUs: endOf(index, newest) }];
  });
  if (leaders.length > 0 && stretches.length === 0) return undefined;
  const listedUs = stretches.reduce((most, stretch) => Math.max(most, stretch.startUs), 0);
  const endUs = Math.min(limitUs, findCommonEndUs(stretches));
  const startUs = Math.max(listedUs, nowUs - depthUs);
  return endUs > startUs ? { startUs: period.startUs + startUs, endUs: period.startUs + endUs } : undefined;
}

/** What `findLivePlace` goes by. */
export interface LiveState {
  readonly mpd: Mpd;
  readonly edge: LiveEdge;
  readonly periods: readonly TrackedPeriod[];
  readonly window: Stretch;
  readonly nowUs: number;
  /** The app's. */
  readonly asked: LiveConfiguration | undefined;
}

/** Settles how far behind to play: as the app asks, or the service, or the manifest suggests, if the stream allows. */
export function findLivePlace({ mpd, edge, periods, window, nowUs, asked = {} }: LiveState): LivePlace {
  const { stepUs, earlyUs, lagUs } = edge;
  const service = mpd.serviceDescription;
  const isLowLatency = earlyUs >= stepUs / 2;
  const fallbackUs = isLowLatency ? LOW_LATENCY_TARGET_US : Math.max(3 * stepUs, mpd.minBufferTimeUs ?? 0);
  const statedUs = service?.targetLatencyUs ?? mpd.suggestedPresentationDelayUs ?? lagUs + fallbackUs;
  // The service's bounds give way to whatever the app asks for.
  const askedUs = toUs(asked.targetOffsetMs);
  const [askedMinUs, askedMaxUs] = [toUs(asked.minOffsetMs), toUs(asked.maxOffsetMs)];
  const minUs = askedMinUs ?? bound(Math.min, service?.minLatencyUs, askedUs, askedMaxUs);
  const maxUs = askedMaxUs ?? bound(Math.max, service?.maxLatencyUs, askedUs, askedMinUs);
  const wantedUs = Math.min(Math.max(askedUs ?? statedUs, minUs ?? 0), maxUs ?? Infinity);
  // Any nearer, and playback would run dry before each segment. One that has to be listed first takes longer to come.
  const nearestUs = lagUs + (edge.endUs === Infinity ? 1.5 : 2) * (stepUs - earlyUs);
  const furthestUs = (mpd.timeShiftBufferDepthUs ?? Infinity) - stepUs;
  const targetUs = Math.round(Math.max(nearestUs, Math.min(wantedUs, furthestUs)));

  const latestUs = window.endUs - (isLowLatency ? 0 : stepUs / 2);
  const exactUs = Math.max(window.startUs, Math.round(Math.min(nowUs - targetUs, latestUs)));
  // Starting on a keyframe shows a picture soonest, and speed control makes up the difference.
  const maxSpeed = asked.maxSpeed ?? service?.maxPlaybackRate;
  const isAsked = wantedUs !== statedUs || (maxSpeed ?? Infinity) <= 1;
  const maxSnapUs = isLowLatency ? 0 : isAsked ? MAX_ASKED_SNAP_US : stepUs;
  const keyframeUs = findSegmentStartUs(periods, exactUs);
  return {
    defaultUs: keyframeUs >= window.startUs && exactUs - keyframeUs <= maxSnapUs ? keyframeUs : exactUs,
    live: {
      targetOffsetMs: Math.round(targetUs / 1000),
      minOffsetMs: toMs(bound(Math.min, minUs, targetUs)),
      maxOffsetMs: toMs(bound(Math.max, maxUs, targetUs)),
      minSpeed: asked.minSpeed ?? bound(Math.min, service?.minPlaybackRate, 1),
      maxSpeed: asked.maxSpeed ?? bound(Math.max, service?.maxPlaybackRate, 1),
    },
  };
}

function findSegmentStartUs(periods: readonly TrackedPeriod[], timeUs: number): number {
  const period = periods.findLast((tracked) => tracked.period.startUs <= timeUs)?.period;
  const index = period && leadersOf(period)[0]?.index;
  const segment = index?.segment(index.numberAt(timeUs - period!.startUs));
  return segment ? Math.min(timeUs, period!.startUs + Math.max(0, segment.startUs)) : timeUs;
}

/** Widens a bound, if there is one, to take in the values that are given. */
function bound(
  pick: (...values: number[]) => number,
  limit: number | undefined,
  ...values: (number | undefined)[]
): number | undefined {
  return limit === undefined ? undefined : pick(limit, ...values.map((value) => value ?? limit));
}

function toUs(timeMs: number | undefined): number | undefined {
  return timeMs === undefined ? undefined : msToUs(timeMs);
}

function toMs(timeUs: number | undefined): number | undefined {
  return timeUs === undefined ? undefined : Math.round(timeUs / 1000);
}
