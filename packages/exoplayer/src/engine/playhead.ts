import {
  AbstractConcatenatedTimeline,
  msToUs,
  usToMs,
  type AdId,
  type PeriodPosition,
  type PlayerSettings,
  type PlaylistTimeline,
  type Timeline,
  type TimelinePeriod,
} from '@exoweb/common';

/** The settings that decide what plays next. */
export type PlayOrder = Pick<PlayerSettings, 'repeatMode' | 'shuffleModeEnabled'>;

/** A time in an ad, and the period that has its break. */
export type AdPosition = AdId & PeriodPosition;

/** Where playback is. Its own period and position are always the content's. */
export interface Playhead extends PeriodPosition {
  /** The ad that plays before the content goes on from here, or from its break's resume point if that is later. */
  readonly ad?: AdPosition;
  /** Whether the position is the player's choice, and another near the default position would do as well. */
  readonly isDefault?: boolean;
  /** What was asked for in a placeholder window, kept until the real window can say where that is. */
  readonly request?: {
    readonly windowPositionUs: number | undefined;
    /** In a live window that is out of date, the wall-clock time of that position. It is what counts. */
    readonly unixTimeMs?: number;
  };
}

/** What a change of timeline does to the playhead. */
export type Relocation =
  /** The period is still there. */
  | { readonly kind: 'kept' }
  /** The window was a placeholder, and the request now gives this place. */
  | { readonly kind: 'resolved'; readonly playhead: Playhead }
  /** The request is for a place that the live window does not have, so playback goes on from its default position. */
  | { readonly kind: 'rejoined'; readonly playhead: Playhead }
  /** The period is gone, or there was none, and playback goes on from here. */
  | { readonly kind: 'moved'; readonly playhead: Playhead }
  /** The period is gone and nothing follows it. The playhead is at the start, if there is one. */
  | { readonly kind: 'ended'; readonly playhead: Playhead | undefined };

/** The playhead for a position in a window, by default its default position. */
export function playheadAt(timeline: Timeline, windowIndex: number, windowPositionUs?: number): Playhead {
  const isDefault = windowPositionUs === undefined;
  const position = { ...timeline.getPeriodPosition(windowIndex, windowPositionUs), isDefault };
  if (!timeline.getWindow(windowIndex).isPlaceholder) return position;
  const { startUnixTimeMs } = timeline.getWindow(windowIndex);
  const isDated = startUnixTimeMs !== undefined && windowPositionUs !== undefined;
  const unixTimeMs = isDated ? startUnixTimeMs + usToMs(windowPositionUs) : undefined;
  return { ...position, request: { windowPositionUs, unixTimeMs } };
}

/** The playhead for where a window's default position will be in `leadUs`, if the timeline can say. */
export function projectedPlayhead(timeline: Timeline, windowIndex: number, leadUs: number): Playhead | undefined {
  const positionUs = timeline.getProjectedDefaultPositionUs(windowIndex, leadUs);
  if (positionUs === undefined) return undefined;
  return { ...playheadAt(timeline, windowIndex), ...timeline.getPeriodPosition(windowIndex, positionUs) };
}

/** The playhead at the start of the playlist, unless it is empty. */
export function firstPlayhead(timeline: Timeline, order: PlayOrder): Playhead | undefined {
  const windowIndex = timeline.getFirstWindowIndex(order.shuffleModeEnabled);
  return windowIndex === undefined ? undefined : playheadAt(timeline, windowIndex);
}

/** The playhead at another position in its ad, or else in its period. */
export function withPosition(playhead: Playhead, positionUs: number): Playhead {
  const { ad, periodUid } = playhead;
  if (ad) return { ...playhead, ad: { ...ad, positionUs } };
  return positionUs === playhead.positionUs ? playhead : { periodUid, positionUs };
}

/** The period of a uid that is known to be in the timeline. */
export function periodOf(timeline: Timeline, periodUid: string): TimelinePeriod {
  const period = timeline.getPeriodByUid(periodUid);
  if (!period) throw new Error(`period ${periodUid} is not in the timeline`);
  return period;
}

/** Finds where `playhead`, which is in `before`, goes in `after`. */
export function relocate(
  playhead: Playhead | undefined,
  before: PlaylistTimeline,
  after: PlaylistTimeline,
  order: PlayOrder,
): Relocation {
  const first = (): Playhead | undefined => firstPlayhead(after, order);
  if (after.isEmpty) return { kind: 'ended', playhead: undefined };
  if (!playhead) return { kind: 'moved', playhead: first()! };

  const { windowIndex } = periodOf(before, playhead.periodUid);
  if (playhead.request) {
    const resolvedIndex = findWindow(windowIndex, before, after, order);
    if (resolvedIndex !== undefined) return resolve(playhead, after, resolvedIndex);
  } else if (after.getIndexOfPeriod(playhead.periodUid) !== undefined) {
    // If the window has become a placeholder, its source is starting over, and may count the period's time anew.
    const period = periodOf(after, playhead.periodUid);
    const { request } = playheadAt(after, period.windowIndex, period.positionInWindowUs + playhead.positionUs);
    const hasLapsed = request && !before.getWindow(windowIndex).isPlaceholder;
    return hasLapsed ? { kind: 'resolved', playhead: { ...playhead, request } } : { kind: 'kept' };
  }

  // The window itself comes first: a live one outlasts the periods that fall out of it.
  const repeatMode = order.repeatMode === 'one' ? 'off' : order.repeatMode;
  let candidate: number | undefined = windowIndex;
  for (let tries = 0; tries < before.windowCount && candidate !== undefined; tries++) {
    const survivor = after.getIndexOfWindow(before.getWindow(candidate).uid);
    if (survivor !== undefined) return { kind: 'moved', playhead: playheadAt(after, survivor) };
    candidate = before.getNextWindowIndex(candidate, repeatMode, order.shuffleModeEnabled);
  }
  return { kind: 'ended', playhead: first() };
}

/** Where a request goes in the window that its placeholder has become. */
function resolve(playhead: Playhead, timeline: Timeline, windowIndex: number): Relocation {
  const request = playhead.request!;
  const { isPlaceholder, isDynamic, live, startUnixTimeMs, durationUs = Infinity } = timeline.getWindow(windowIndex);
  let { windowPositionUs } = request;
  if (request.unixTimeMs !== undefined) {
    if (isPlaceholder && timeline.getIndexOfPeriod(playhead.periodUid) !== undefined) return { kind: 'kept' };
    if (startUnixTimeMs !== undefined) windowPositionUs = msToUs(request.unixTimeMs - startUnixTimeMs);
  }
  const edgeUs = live && isDynamic && startUnixTimeMs !== undefined ? durationUs : Infinity;
  if (!isPlaceholder && windowPositionUs !== undefined && (windowPositionUs < 0 || windowPositionUs > edgeUs)) {
    return { kind: 'rejoined', playhead: playheadAt(timeline, windowIndex) };
  }
  return { kind: 'resolved', playhead: { ...playheadAt(timeline, windowIndex, windowPositionUs), ad: playhead.ad } };
}

/** What a placeholder window became: itself, or the first window of a source that turned out to have several. */
function findWindow(
  windowIndex: number,
  before: PlaylistTimeline,
  after: PlaylistTimeline,
  order: PlayOrder,
): number | undefined {
  const { uid } = before.getWindow(windowIndex);
  const same = after.getIndexOfWindow(uid);
  if (same !== undefined) return same;
  const timeline = after.children.find((child) => child.uid === uid)?.timeline;
  const firstIndex = timeline?.getFirstWindowIndex(order.shuffleModeEnabled);
  if (!timeline || firstIndex === undefined) return undefined;
  const firstPeriod = timeline.getPeriod(timeline.getWindow(firstIndex).firstPeriodIndex);
  return periodOf(after, AbstractConcatenatedTimeline.joinPeriodUid(uid, firstPeriod.uid)).windowIndex;
}
