import type { AdGroup } from '@exoweb/common';
import type { AdBreak } from './documents/parse-vmap';

/** Where in the content's periods a document's times count from, and where the content ends if that is known. */
export interface ContentSpan {
  readonly startUs: number;
  readonly endUs?: number;
}

/** The most breaks that an item may have, with their repeats. */
export const MAX_BREAKS: number = 500;

/**
 * The breaks at each time, in the document's order. Servers send a pod as several breaks with one time, so those play as
 * one. Until the content's end is known there are no repeats, and no percentages but 0 and 100.
 */
export function scheduleBreaks(
  breaks: readonly AdBreak[],
  span: ContentSpan,
): { readonly schedule: ReadonlyMap<AdGroup['timeUs'], readonly AdBreak[]>; readonly isCut: boolean } {
  const schedule = new Map<AdGroup['timeUs'], AdBreak[]>();
  let count = 0;
  const add = (timeUs: AdGroup['timeUs'], adBreak: AdBreak): void => {
    if (++count <= MAX_BREAKS) schedule.set(timeUs, [...(schedule.get(timeUs) ?? []), adBreak]);
  };
  for (const adBreak of breaks) {
    const timeUs = firstTimeOf(adBreak, span);
    if (timeUs !== undefined) add(timeUs, adBreak);
  }
  for (const adBreak of breaks) {
    const { repeatAfterUs } = adBreak;
    const firstUs = firstTimeOf(adBreak, span);
    if (span.endUs === undefined || !repeatAfterUs || typeof firstUs !== 'number') continue;
    for (let timeUs = firstUs + repeatAfterUs; timeUs < span.endUs && count <= MAX_BREAKS; timeUs += repeatAfterUs) {
      // A repeat gives way to a break that has the time already.
      if (schedule.has(timeUs)) count++;
      else add(timeUs, adBreak);
    }
  }
  return { schedule, isCut: count > MAX_BREAKS };
}

/** Whether a break cannot be placed in full without the content's length. */
export function needsEnd(adBreak: AdBreak): boolean {
  return adBreak.repeatAfterUs !== undefined || firstTimeOf(adBreak, { startUs: 0 }) === undefined;
}

function firstTimeOf({ offset }: AdBreak, { startUs, endUs }: ContentSpan): AdGroup['timeUs'] | undefined {
  if ('timeUs' in offset) return offset.timeUs && startUs + offset.timeUs;
  if (offset.fraction === 0) return 0;
  if (offset.fraction === 1) return 'end';
  return endUs === undefined ? undefined : startUs + Math.round(offset.fraction * (endUs - startUs));
}
