import { msToUs, PlaybackError, type StitchedAd, type StitchedAdBreak, type Timeline } from '@exoweb/common';

/** A break on the stream's time. */
export interface ScheduledBreak {
  readonly id: string;
  readonly mayBeSoughtOver: boolean | undefined;
  /** There is at least one, and each starts where the one before ends. */
  readonly ads: readonly { readonly ad: StitchedAd; readonly startUs: number; readonly endUs: number }[];
}

/** Times are given to the millisecond or the frame, so breaks that only touch may seem to overlap by this much. */
export const TOLERANCE_US: number = 50_000;

/** The error for breaks that cannot be used. */
export function refuseBreaks(reason: string): PlaybackError {
  return new PlaybackError('ad-breaks-invalid', reason);
}

/** Keeps one timebase for a stream whose window slides and whose periods come and go, and puts breaks on it. */
export class StreamSchedule {
  #isLive: boolean = false;
  #timeline: Timeline | undefined;
  #windowStartUs: number = 0;
  /** Dates drift against media time, so each is converted once, or its break would move with each refresh. */
  #datesUs: ReadonlyMap<number, number> = new Map();
  /** The Unix time of the stream's zero, by the latest window that had a date. */
  #zeroUnixTimeUs: number | undefined;

  /** Whether the stream is live, or was: one that ends keeps its times. */
  get isLive(): boolean {
    return this.#isLive;
  }

  /** Where the window starts in the stream. */
  get windowStartUs(): number {
    return this.#windowStartUs;
  }

  /** Follows the stream's timeline, which has one window. */
  setTimeline(timeline: Timeline): void {
    const { live, isPlaceholder, positionInFirstPeriodUs, startUnixTimeMs } = timeline.getWindow(0);
    if (isPlaceholder) return;
    this.#isLive ||= live !== undefined;
    const unixTimeUs = startUnixTimeMs === undefined ? undefined : msToUs(startUnixTimeMs);
    const { uid, positionInWindowUs } = timeline.getPeriod(0);
    const same = this.#timeline?.getPeriodByUid(uid);
    if (!this.#isLive) this.#windowStartUs = 0;
    else if (same) this.#windowStartUs += same.positionInWindowUs - positionInWindowUs;
    else if (unixTimeUs === undefined || this.#zeroUnixTimeUs === undefined)
      this.#windowStartUs = positionInFirstPeriodUs;
    else this.#windowStartUs = unixTimeUs - this.#zeroUnixTimeUs;
    if (unixTimeUs !== undefined) this.#zeroUnixTimeUs = unixTimeUs - this.#windowStartUs;
    this.#timeline = timeline;
  }

  /** Says that the source has stopped. When it starts again it may count the time of its periods anew. */
  forgetPeriods(): void {
    this.#timeline = undefined;
  }

  /** Puts breaks in order on the stream's time, or throws. Those with a date are left out until the stream has one. */
  place(breaks: readonly StitchedAdBreak[]): ScheduledBreak[] {
    checkBreaks(breaks);
    const datesUs = new Map<number, number>();
    const starts = breaks.flatMap((each) => {
      if ('startMs' in each) return { each, startUs: msToUs(each.startMs) };
      if (this.#zeroUnixTimeUs === undefined) return [];
      const startUs = this.#datesUs.get(each.startUnixTimeMs) ?? msToUs(each.startUnixTimeMs) - this.#zeroUnixTimeUs;
      datesUs.set(each.startUnixTimeMs, startUs);
      return { each, startUs };
    });
    const placed: ScheduledBreak[] = [];
    let endUs = -Infinity;
    for (const { each, startUs } of starts.sort((a, b) => a.startUs - b.startUs)) {
      const { id, ads, mayBeSoughtOver } = each;
      if (ads.length === 0) continue;
      if (startUs < endUs - TOLERANCE_US) throw refuseBreaks(`the breaks "${placed.at(-1)!.id}" and "${id}" overlap`);
      endUs = Math.max(startUs, endUs);
      const timed = ads.map((ad) => ({ ad, startUs: endUs, endUs: (endUs += msToUs(ad.durationMs)) }));
      placed.push({ id, mayBeSoughtOver, ads: timed });
    }
    this.#datesUs = datesUs;
    return placed;
  }
}

/** Breaks are often a server's JSON, which the types do not vouch for. */
function checkBreaks(breaks: readonly StitchedAdBreak[]): void {
  const isList = (value: unknown): boolean => Array.isArray(value) && value.every(Boolean);
  const isTime = (ms: number): boolean => Number.isFinite(ms) && ms >= 0 && Number.isSafeInteger(msToUs(ms));
  if (!isList(breaks)) throw refuseBreaks('the breaks must be a list of objects');
  const ids = new Set<string>();
  for (const each of breaks) {
    const { id, ads } = each;
    if (typeof id !== 'string' || ids.has(id)) throw refuseBreaks(`each break needs an id of its own, unlike "${id}"`);
    ids.add(id);
    if (!isTime('startMs' in each ? each.startMs : each.startUnixTimeMs))
      throw refuseBreaks(`the break "${id}" needs a startMs or a startUnixTimeMs of zero or more`);
    if (!isList(ads) || !ads.every(({ durationMs }) => isTime(durationMs) && msToUs(durationMs) > 0))
      throw refuseBreaks(`the break "${id}" needs a list of ads, each with a durationMs above zero`);
    if (!ads.every(({ skipOffsetMs = 0 }) => isTime(skipOffsetMs)))
      throw refuseBreaks(`a skipOffsetMs in the break "${id}" is not a time of zero or more`);
  }
}
