import type { Period, Representation } from '../mpd/model';
import type { SegmentIndex } from '../mpd/segment-index';

/** A representation whose segments the manifest gives. */
export type Indexed = Representation & { readonly index: SegmentIndex };

/** A stretch of time. */
export interface Stretch {
  readonly startUs: number;
  readonly endUs: number;
}

/** The representations that say what a period has: one of each set of sound or pictures, the pictures first. */
export function leadersOf({ adaptationSets }: Period): Indexed[] {
  const sets = adaptationSets.filter(({ trickModeFor }) => !trickModeFor);
  const dense = ['video', 'audio'].flatMap((wanted) => sets.filter(({ type }) => type === wanted));
  return (dense.length > 0 ? dense : sets)
    .map(({ representations }) => representations[0]!)
    .filter((representation): representation is Indexed => representation.index !== undefined);
}

/** Where a segment ends. */
export function endOf(index: SegmentIndex, number: number): number {
  const { startUs, durationUs } = index.segment(number)!;
  return startUs + durationUs;
}

/**
 * What a period lists, in its own time: from the first media of any set to the end of the set that is furthest behind.
 * The end is infinite if segments follow without end. Absent if no set has a segment.
 */
export function findListed(period: Period): Stretch | undefined {
  const leaders = leadersOf(period);
  if (leaders.length === 0) return { startUs: 0, endUs: period.durationUs ?? Infinity };
  const stretches = leaders
    .filter(({ index }) => index.last >= index.first)
    .map(({ index }) => ({
      startUs: index.segment(index.first)!.startUs,
      endUs: index.last === Infinity ? Infinity : endOf(index, index.last),
    }));
  if (stretches.length === 0) return undefined;
  const startUs = stretches.reduce((least, stretch) => Math.min(least, stretch.startUs), Infinity);
  return { startUs: Math.max(0, startUs), endUs: findCommonEndUs(stretches) };
}

/** The end of the set that is furthest behind, but for one that stopped before the others' lists begin. */
export function findCommonEndUs(stretches: readonly Stretch[]): number {
  const startUs = stretches.reduce((most, stretch) => Math.max(most, stretch.startUs), -Infinity);
  return stretches.reduce((least, { endUs }) => (endUs >= startUs ? Math.min(least, endUs) : least), Infinity);
}
