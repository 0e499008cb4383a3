import { usToMs, type PeriodPosition, type Timeline } from '@exoweb/common';
import { periodOf } from './playhead';
import type { QueuedPeriod } from './queued-period';

/** A position in a period, as the app sees it: in milliseconds from the start of the window. */
export function toWindowMs(timeline: Timeline, { periodUid, positionUs }: PeriodPosition): number {
  return usToMs(periodOf(timeline, periodUid).positionInWindowUs + positionUs);
}

/** How far playback is loaded, from a position in the first of `periods`. */
export function getBuffered(
  periods: readonly QueuedPeriod[],
  positionUs: number,
): { readonly inItemUs: number; readonly afterItemUs: number } {
  const [playing] = periods;
  if (!playing) return { inItemUs: 0, afterItemUs: 0 };
  const fromUs = playing.offsetUs + positionUs;
  const loadedToUs = (period: QueuedPeriod | undefined): number => {
    const bufferedUs = period?.rendererBufferedUs ?? fromUs;
    return bufferedUs === Infinity ? Math.max(fromUs, period!.rendererStartUs) : Math.max(fromUs, bufferedUs);
  };
  const itemUs = loadedToUs(periods.findLast(({ id }) => id.windowSequenceNumber === playing.id.windowSequenceNumber));
  return { inItemUs: itemUs - fromUs, afterItemUs: loadedToUs(periods.at(-1)) - itemUs };
}
