import type { Mpd, Period } from '../mpd/model';
import { findListed, leadersOf } from './listing';
import { TrackedPeriod, type Presentation } from './tracked-period';

/** How far a period's start may be corrected, and it still be the same period. */
const MAX_CORRECTION_US: number = 1_000_000;
/** A list that comes this near to the end of its period is whole. */
const END_SLACK_US: number = 100_000;
/** How long a period that is being played outlasts the window, for the sake of what has been loaded of it. */
const KEPT_US: number = 600_000_000;

/** The periods of the timeline, which keep their identity from one copy of the manifest to the next. */
export class PeriodList {
  /** In order. */
  all: readonly TrackedPeriod[] = [];
  /** Those that the latest copy has. The others are kept only to be played out. */
  listed: readonly TrackedPeriod[] = [];
  readonly #presentation: Presentation;
  #uidCount: number = 0;

  constructor(presentation: Presentation) {
    this.#presentation = presentation;
  }

  find(uid: string): TrackedPeriod | undefined {
    return this.all.find((tracked) => tracked.uid === uid);
  }

  /** Takes a copy of the manifest. Periods that end before `settledUs` will have no more segments listed. */
  update(mpd: Mpd, settledUs: number): void {
    const { periods } = mpd;
    if (periods.length === 0) return;
    const matches = this.#match(periods, mpd.isDynamic);
    const listed = periods.map(
      (period) => matches.get(period) ?? new TrackedPeriod(this.#nextUid(), period, this.#presentation),
    );
    const isListed = new Set(listed);
    const isPast = ({ period }: TrackedPeriod): boolean => period.startUs < periods[0]!.startUs;
    const missing = this.all.filter((tracked) => !isListed.has(tracked));
    const past = matches.size > 0 || mpd.isDynamic ? missing.filter(isPast) : [];
    for (const tracked of missing) [tracked.isComplete, tracked.endUs, tracked.next] = [true, 0, undefined];
    listed.forEach((tracked, i) => (tracked.period = periods[i]!));
    this.listed = listed;
    this.all = [...past, ...listed];
    this.all.forEach((tracked, i) => {
      const { period } = tracked;
      const next = (tracked.next = this.all[i + 1]);
      const listedEndUs = findListed(period)?.endUs ?? 0;
      const isClosed = !mpd.isDynamic || !isListed.has(tracked);
      const endUs = Math.min(
        period.durationUs ?? Infinity,
        next ? next.period.startUs - period.startUs : Infinity,
        !isListed.has(tracked) ? listedEndUs : Infinity,
      );
      const openEndUs = isClosed || mpd.minimumUpdatePeriodUs === undefined ? findLastEndUs(period) : Infinity;
      const servedUs = isClosed ? Infinity : Math.max(0, findAvailabilityEndUs(mpd) - period.startUs);
      tracked.endUs = [endUs, openEndUs, servedUs].find((timeUs) => timeUs < Infinity);
      tracked.isComplete =
        isClosed ||
        mpd.minimumUpdatePeriodUs === undefined ||
        listedEndUs >= endUs - END_SLACK_US ||
        period.startUs + endUs <= settledUs ||
        (next !== undefined && isBeingMade(next.period));
    });
  }

  /** Forgets every period, because the presentation has started again. */
  clear(): void {
    for (const tracked of this.all) [tracked.isComplete, tracked.endUs, tracked.next] = [true, 0, undefined];
    this.all = this.listed = [];
  }

  /** The periods that the timeline has when the window starts at a time. Earlier ones are forgotten. */
  trim(windowStartUs: number): readonly TrackedPeriod[] {
    const first = this.all.findIndex(
      ({ next, userCount }) => !next || next.period.startUs > windowStartUs - (userCount > 0 ? KEPT_US : 0),
    );
    if (first <= 0) return this.all;
    this.all = this.all.slice(first);
    this.listed = this.listed.slice(-this.all.length);
    return this.all;
  }

  /** Makes a period another to the player, which then leaves it for the default position. */
  renew(tracked: TrackedPeriod): void {
    tracked.uid = this.#nextUid();
  }

  #nextUid(): string {
    return String(this.#uidCount++);
  }

  /** An id should be enough, but some packagers number periods by their place in the list. */
  #match(periods: readonly Period[], isDynamic: boolean): Map<Period, TrackedPeriod> {
    const byId = new Map(this.all.map((tracked) => [tracked.period.id, tracked]));
    const byStart = new Map(this.all.map((tracked) => [tracked.period.startUs, tracked]));
    const matches = new Map<Period, TrackedPeriod>();
    const taken = new Set<TrackedPeriod>();
    const pair = (period: Period, tracked: TrackedPeriod | undefined, isSame: (old: Period) => boolean): void => {
      if (!tracked || matches.has(period) || taken.has(tracked) || !isSame(tracked.period)) return;
      matches.set(period, tracked);
      taken.add(tracked);
    };
    for (const period of periods) {
      pair(period, byId.get(period.id), (old) => Math.abs(old.startUs - period.startUs) <= MAX_CORRECTION_US);
    }
    for (const period of periods) pair(period, byStart.get(period.startUs), (old) => hasSameMedia(old, period));
    // A recording may count from its own start.
    if (!isDynamic) for (const period of periods) pair(period, byId.get(period.id), (old) => hasSameMedia(old, period));
    return matches;
  }
}

/** Whether it lists some of its segments but not all, so that the packager has gone on to it. */
function isBeingMade(period: Period): boolean {
  return (findListed(period)?.endUs ?? Infinity) < (period.durationUs ?? Infinity) - END_SLACK_US;
}

function hasSameMedia(a: Period, b: Period): boolean {
  const describe = (period: Period): string =>
    leadersOf(period)
      .map(({ id, baseUrls, initialization, presentationTimeOffset }) =>
        [id, baseUrls[0]!.url, initialization?.uri, presentationTimeOffset].join(' '),
      )
      .join('\n');
  return describe(a) === describe(b);
}

/** Where the longest set of a period ends. */
function findLastEndUs(period: Period): number {
  const endsUs = leadersOf(period).map(({ index }) => {
    const last = index.last < Infinity ? index.segment(index.last) : undefined;
    return last ? last.startUs + last.durationUs : index.last < Infinity ? 0 : Infinity;
  });
  return endsUs.length > 0 ? endsUs.reduce((most, endUs) => Math.max(most, endUs)) : Infinity;
}

/** When a live presentation stops being served, on the scale of `Period.startUs`. */
export function findAvailabilityEndUs({ availabilityStartTimeUs = 0, availabilityEndTimeUs = Infinity }: Mpd): number {
  return availabilityEndTimeUs - availabilityStartTimeUs;
}
