import { usToMs, type PeriodPosition, type Timeline } from '@exoweb/common';
import { periodOf, type Playhead } from './playhead';
import type { QueuedPeriod } from './queued-period';

/** A position in a period, from the start of the window. */
export function toWindowUs(timeline: Timeline, { periodUid, positionUs }: PeriodPosition): number {
  return periodOf(timeline, periodUid).positionInWindowUs + positionUs;
}

/** A position in a period, as the app sees it: in milliseconds from the start of the window. */
export function toWindowMs(timeline: Timeline, position: PeriodPosition): number {
  return usToMs(toWindowUs(timeline, position));
}

/** How far playback is loaded. */
export interface Buffered {
  /** In the playing period, ahead of the position. */
  readonly inPeriodUs: number;
  /** In all periods, ahead of the position. */
  readonly totalUs: number;
  /** The furthest place in the playing item. */
  readonly inItem: Playhead;
}

/** How far playback is loaded from `playhead`, which is in the first of `periods` if there are any. */
export function getBuffered(periods: readonly QueuedPeriod[], playhead: Playhead): Buffered {
  const [playing] = periods;
  if (!playing) return { inPeriodUs: 0, totalUs: 0, inItem: playhead };
  // After a post-roll the playhead is back in the content.
  const isOver = playing.id.ad && !playhead.ad;
  const fromUs = isOver ? playing.rendererEndUs! : playing.offsetUs + (playhead.ad ?? playhead).positionUs;
  const loadedToUs = ({ rendererBufferedUs, rendererStartUs }: QueuedPeriod): number =>
    Math.max(fromUs, rendererBufferedUs === Infinity ? rendererStartUs : rendererBufferedUs);
  const last = periods.findLast(({ id }) => id.windowSequenceNumber === playing.id.windowSequenceNumber)!;
  const { place } = last;
  return {
    inPeriodUs: loadedToUs(playing) - fromUs,
    totalUs: loadedToUs(periods.at(-1)!) - fromUs,
    inItem: place.ad ? place : { periodUid: place.periodUid, positionUs: loadedToUs(last) - last.offsetUs },
  };
}
