import type { Timeline, TimelineWindow } from '@exoweb/common';
import type { Playlist } from '../playlist/playlist';
import { runAll } from '../playlist/run-all';
import { periodOf, playheadAt, type Playhead, type PlayOrder } from './playhead';
import { QueuedPeriod, type PeriodServices } from './queued-period';

/** Puts the first period far along the renderer timebase, so that pre-roll and seeks never give a negative time. */
const FIRST_OFFSET_US = 1_000_000_000_000;

/** Bounds the queue when items are so short that the LoadControl would want thousands. */
const MAX_LENGTH = 100;

/** The period that follows another. */
interface Successor {
  readonly periodIndex: number;
  readonly windowIndex: number;
  /** Whether playback enters a window there, or enters the same one again. */
  readonly startsWindow: boolean;
}

/** A period that can be appended to the queue. */
export interface NextPeriod {
  readonly start: Playhead;
  readonly startsWindow: boolean;
}

/**
 * The periods from the one that is playing to the one that is loading, laid end to end on the renderer timebase.
 *
 * ```
 *    playing         reading          loading
 * |-----*-------|---------------|=======.........|
 *    position    renderers read     buffered
 * ```
 */
export class PeriodQueue {
  readonly #playlist: Playlist;
  readonly #services: PeriodServices;
  #periods: QueuedPeriod[] = [];
  #windowSequenceNumber: number = 0;

  constructor(playlist: Playlist, services: PeriodServices) {
    this.#playlist = playlist;
    this.#services = services;
  }

  get periods(): readonly QueuedPeriod[] {
    return this.#periods;
  }

  get playing(): QueuedPeriod | undefined {
    return this.#periods[0];
  }

  get loading(): QueuedPeriod | undefined {
    return this.#periods.at(-1);
  }

  get #timeline(): Timeline {
    return this.#playlist.timeline;
  }

  /** Starts an empty queue with the playhead's period. */
  begin(playhead: Playhead): QueuedPeriod {
    const startUs = Math.min(playhead.positionUs, this.getWindowStartUs(playhead.periodUid));
    return this.#append(playhead, startUs, FIRST_OFFSET_US, ++this.#windowSequenceNumber);
  }

  /** How much is loaded ahead of a renderer time, across periods. */
  getBufferedDurationUs(positionUs: number): number {
    return Math.max(0, (this.loading?.rendererBufferedUs ?? positionUs) - positionUs);
  }

  /** Where the window starts in a period, or zero if it starts in an earlier one. */
  getWindowStartUs(periodUid: string): number {
    return Math.max(0, -periodOf(this.#timeline, periodUid).positionInWindowUs);
  }

  /**
   * Finds the period after the loading one, which would start to play in `leadUs`. Returns `undefined` if there is none,
   * if there is no room for it, or if the timeline cannot yet say where it starts.
   */
  findNext(order: PlayOrder, leadUs: number): NextPeriod | undefined {
    const last = this.loading;
    if (last?.endUs === undefined || this.#periods.length >= MAX_LENGTH) return undefined;
    const successor = this.#findSuccessor(last, order);
    const start = successor && this.#findStart(successor, leadUs);
    return start && { start, startsWindow: successor.startsWindow };
  }

  /** Appends what `findNext` has just given. */
  appendNext({ start, startsWindow }: NextPeriod): void {
    const last = this.loading!;
    const sequenceNumber = startsWindow ? ++this.#windowSequenceNumber : last.id.windowSequenceNumber;
    this.#append(start, start.positionUs, last.rendererEndUs! - start.positionUs, sequenceNumber);
  }

  /** Whether playback ends with this period. */
  isFinal(period: QueuedPeriod, order: PlayOrder): boolean {
    return !this.isGrowing(period) && !this.#findSuccessor(period, order);
  }

  /** Whether this is the last period of a window that may yet get longer. */
  isGrowing(period: QueuedPeriod): boolean {
    return this.#findWindowEndedBy(period)?.isDynamic === true;
  }

  /** Whether an item ends with this period. */
  endsItem(period: QueuedPeriod): boolean {
    return this.#findWindowEndedBy(period)?.isDynamic === false;
  }

  /**
   * Brings the periods' ends up to date with the timeline. Returns the last period that is still rightly placed: those
   * after it no longer follow, or no longer start where they were put.
   */
  revalidate(order: PlayOrder): QueuedPeriod | undefined {
    for (const period of this.#periods) {
      period.endUs = periodOf(this.#timeline, period.id.periodUid).durationUs ?? period.endUs;
      if (!period.next || !this.#follows(period, period.next, order)) return period;
    }
    return undefined;
  }

  /** Releases the periods before `period`, which becomes the playing one. */
  removeBefore(period: QueuedPeriod): void {
    release(this.#periods.splice(0, this.#periods.indexOf(period)));
  }

  /** Releases the periods after `period`, which becomes the loading one. */
  removeAfter(period: QueuedPeriod): void {
    period.next = undefined;
    release(this.#periods.splice(this.#periods.indexOf(period) + 1));
  }

  clear(): void {
    release(this.#periods.splice(0));
  }

  #findWindowEndedBy({ id: { periodUid } }: QueuedPeriod): TimelineWindow | undefined {
    const window = this.#timeline.getWindow(periodOf(this.#timeline, periodUid).windowIndex);
    return this.#timeline.getIndexOfPeriod(periodUid) === window.lastPeriodIndex ? window : undefined;
  }

  #append(start: Playhead, startUs: number, offsetUs: number, windowSequenceNumber: number): QueuedPeriod {
    const { periodUid } = start;
    const { windowIndex, durationUs: endUs } = periodOf(this.#timeline, periodUid);
    const { mediaItem, isPlaceholder: isProvisional } = this.#timeline.getWindow(windowIndex);
    const item = this.#playlist.getItem(windowIndex);
    const id = { periodUid, windowSequenceNumber };
    const period = new QueuedPeriod({ id, item, mediaItem, offsetUs, startUs, endUs, isProvisional }, this.#services);
    if (this.loading) this.loading.next = period;
    this.#periods.push(period);
    this.#playlist.prepareItem(item);
    return period;
  }

  #follows(period: QueuedPeriod, next: QueuedPeriod, order: PlayOrder): boolean {
    const successor = this.#findSuccessor(period, order);
    if (!successor || period.rendererEndUs !== next.rendererStartUs) return false;
    const nextPeriod = this.#timeline.getPeriodByUid(next.id.periodUid);
    if (nextPeriod?.windowIndex !== successor.windowIndex) return false;
    if (successor.startsWindow === (next.id.windowSequenceNumber === period.id.windowSequenceNumber)) return false;
    // A live window's default position moves with each refresh, which is no reason to load it again.
    const startsInPeriod = next.startUs < (nextPeriod.durationUs ?? Infinity);
    if (successor.startsWindow && !next.isProvisional && startsInPeriod) return true;
    const start = this.#findStart(successor, 0);
    next.isProvisional = start?.request !== undefined;
    return start?.periodUid === next.id.periodUid && start.positionUs === next.startUs;
  }

  #findSuccessor(period: QueuedPeriod, { repeatMode, shuffleModeEnabled }: PlayOrder): Successor | undefined {
    const timeline = this.#timeline;
    const index = timeline.getIndexOfPeriod(period.id.periodUid);
    if (index === undefined || this.isGrowing(period)) return undefined;
    const periodIndex = timeline.getNextPeriodIndex(index, repeatMode, shuffleModeEnabled);
    if (periodIndex === undefined) return undefined;
    const { windowIndex } = timeline.getPeriod(periodIndex);
    return { periodIndex, windowIndex, startsWindow: timeline.getWindow(windowIndex).firstPeriodIndex === periodIndex };
  }

  #findStart({ periodIndex, windowIndex, startsWindow }: Successor, leadUs: number): Playhead | undefined {
    const timeline = this.#timeline;
    if (!startsWindow) return { periodUid: timeline.getPeriod(periodIndex).uid, positionUs: 0 };
    const windowPositionUs = timeline.getProjectedDefaultPositionUs(windowIndex, leadUs);
    return windowPositionUs === undefined ? undefined : playheadAt(timeline, windowIndex, windowPositionUs);
  }
}

function release(periods: readonly QueuedPeriod[]): void {
  runAll(periods, (period) => period.release());
}
