import { PlaybackError } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import type { Mpd, Period } from '../mpd/model';
import { findListed, leadersOf } from './listing';

const DEFAULT_STEP_US: number = 2_000_000;
const MIN_STEP_US: number = 200_000;
const MAX_STEP_US: number = 30_000_000;
/** Beyond three segments, the most that a list may be from the clock and be taken at its word. */
const MAX_DELAY_US: number = 10_000_000;
const STALL_STEPS: number = 4;
const MIN_STALL_US: number = 8_000_000;

/** Follows the newest media of a live manifest. Its times are on the scale of `Period.startUs`. */
export class LiveEdge {
  /** How long a segment lasts. It ignores small changes, so that speed control has a steady mark. */
  stepUs: number = DEFAULT_STEP_US;
  /** How long before its end a segment can be requested, up to its whole length. */
  earlyUs: number = 0;
  /** Where the list ends. Infinite if segments follow by the clock, and absent if it has never had any. */
  endUs: number | undefined;
  /** What to take from the clock so that it agrees with the list. */
  shiftUs: number = 0;
  /** How late segments are listed, beyond the wait for the next. */
  lagUs: number = 0;
  /** For how long the list had been overdue and still, as of the latest copy. */
  stillUs: number = 0;
  readonly #warn: (warning: PlaybackError) => void;
  #movedAtMs: number | undefined;

  constructor(warn: (warning: PlaybackError) => void) {
    this.#warn = warn;
  }

  /** Whether the list has been still for too long. */
  get isStalled(): boolean {
    return this.stillUs >= Math.max(MIN_STALL_US, STALL_STEPS * this.stepUs);
  }

  /** Takes a copy that was current at `clockUs` by the server's clock, and at `atMs` by the monotonic one. */
  update(mpd: Mpd, clockUs: number, atMs: number): void {
    const newest = findNewest(mpd, clockUs - this.shiftUs);
    const hasMoved = newest !== undefined && (this.endUs === undefined || newest.endUs > this.endUs);
    if (newest) {
      this.#measure(mpd, newest.period, clockUs - this.shiftUs);
      if (hasMoved && newest.endUs < Infinity) this.#tie(mpd, newest.period, newest.endUs, clockUs);
      this.endUs = newest.endUs;
    }
    const dueUs = this.endUs ?? mpd.periods[0]?.startUs ?? 0;
    if (hasMoved || dueUs > clockUs - this.shiftUs) this.#movedAtMs = atMs;
    this.stillUs = (atMs - (this.#movedAtMs ??= atMs)) * 1000;
  }

  #measure(mpd: Mpd, period: Period, nowUs: number): void {
    const leaders = leadersOf(period);
    let longestUs = 0;
    for (const { index } of leaders) {
      const last = Math.min(index.last, index.numberAt(nowUs - period.startUs));
      for (let back = 0; back < 3; back++) longestUs = Math.max(longestUs, index.segment(last - back)?.durationUs ?? 0);
    }
    const stepUs = Math.min(Math.max(longestUs || (mpd.maxSegmentDurationUs ?? this.stepUs), MIN_STEP_US), MAX_STEP_US);
    if (this.endUs === undefined || Math.abs(stepUs - this.stepUs) > this.stepUs / 4) this.stepUs = stepUs;
    const earlyUs = leaders.reduce((least, leader) => Math.min(least, leader.availabilityTimeOffsetUs), this.stepUs);
    this.earlyUs = leaders.length > 0 ? Math.max(0, earlyUs) : 0;
  }

  /** Believes the list over the clock, where they are too far apart for both to be right. */
  #tie(mpd: Mpd, period: Period, endUs: number, clockUs: number): void {
    const { stepUs } = this;
    const { minimumUpdatePeriodUs: updateUs, timeShiftBufferDepthUs: depthUs = Infinity } = mpd;
    const first = mpd.periods[0]!;
    const listedStartUs = findListed(first)?.startUs ?? 0;
    // A list that is whole, or that was written before the start and has not moved, says nothing of the present.
    const isWhole = updateUs === undefined || endUs >= period.startUs + (period.durationUs ?? Infinity) - stepUs;
    const isUnmoved = this.endUs === undefined && listedStartUs < stepUs;
    const isAnnounced =
      isUnmoved && (mpd.publishTimeUs ?? Infinity) <= (mpd.availabilityStartTimeUs ?? 0) && clockUs < endUs;
    if (isWhole || isAnnounced) return;
    const nowUs = clockUs - this.shiftUs;
    const lagUs = nowUs - endUs;
    const farUs = 3 * stepUs + MAX_DELAY_US;
    const isBehind = lagUs > Math.min(farUs, Math.max(depthUs - stepUs, 3 * stepUs));
    const hasNoPast = nowUs < first.startUs + listedStartUs + 2 * stepUs;
    // A manifest may list the segments that will be made while it is valid.
    const aheadUs = this.shiftUs !== 0 ? this.earlyUs : hasNoPast ? 2 * stepUs : farUs + updateUs;
    if (isBehind || -lagUs > aheadUs) {
      if (this.shiftUs === 0) {
        const { uri } = mpd;
        const distance = `${Math.round(Math.abs(lagUs) / 1e6)} s ${isBehind ? 'behind' : 'ahead of'}`;
        const description = `the segments of ${describeUri(uri)} are ${distance} what availabilityStartTime implies`;
        this.#warn(new PlaybackError('manifest-malformed', `${description}, so they are played as listed`, { uri }));
      }
      [this.shiftUs, this.lagUs] = [Math.round(clockUs - endUs + this.earlyUs), 0];
      return;
    }
    // A late sighting says only that the manifest was fetched late.
    const excessUs = Math.max(0, Math.round(lagUs - stepUs));
    this.lagUs = this.endUs === undefined ? excessUs : Math.min(this.lagUs, Math.max(0, Math.round(lagUs)));
  }
}

/** The last period with segments, and where they end. One that is only announced does not hide a list that is late. */
function findNewest(mpd: Mpd, nowUs: number): { readonly period: Period; readonly endUs: number } | undefined {
  let newest: { readonly period: Period; readonly endUs: number } | undefined;
  for (const period of mpd.periods) {
    const listed = findListed(period);
    if (!listed || (newest && period.startUs > nowUs && listed.endUs === Infinity && newest.endUs < nowUs)) continue;
    newest = { period, endUs: period.startUs + Math.min(listed.endUs, period.durationUs ?? Infinity) };
  }
  return newest;
}
