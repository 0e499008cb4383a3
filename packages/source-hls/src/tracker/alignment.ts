import type { MediaPlaylist } from '../playlist/media-playlist';
import { layOut } from './lay-out';
import { entriesOf, isDated, lengthOf, meanDurationOf, startOf, targetOf, type PlacedEntry } from './playlist-facts';
import type { PlacedPlaylist, Placement } from './tracker';

/** Dates are rounded, and segments with one number that are this close start together. */
const SAME_START_US: number = 5000;

type Dated = PlacedEntry & { readonly unixTimeMs: number };

/**
 * Finds where a playlist starts, and on which clock, from another of the presentation that last grew `elapsedUs` ago. It
 * takes the first evidence that puts their ends about together: dates, a common start, a discontinuity, or the media
 * sequence. The specification promises nothing of the last, but packagers keep to it.
 */
export function align(
  playlist: MediaPlaylist,
  reference: PlacedPlaylist,
  elapsedUs: number,
): Omit<Placement, 'ordinal'> {
  const own = layOut(playlist, { startUs: 0, clockId: 0, ordinal: 0 });
  const [ours, theirs] = [entriesOf(own), entriesOf(reference)];
  const expectedEndUs = reference.endUs + (reference.isEnded ? 0 : elapsedUs);
  const slackUs = 3 * Math.max(targetOf(playlist), targetOf(reference));
  const ifWithin = (toleranceUs: number, startUs: number | undefined): number | undefined => {
    const endUs = (startUs ?? NaN) + own.endUs;
    return endUs >= reference.endUs - toleranceUs && endUs <= expectedEndUs + toleranceUs ? startUs : undefined;
  };
  const bySequenceUs = alignBySequence(own, reference);
  const byDateUs = alignByDate(ours, theirs);
  const isSameStart = Math.abs((byDateUs ?? NaN) - bySequenceUs) <= SAME_START_US;
  const startUs =
    ifWithin(
      slackUs + Math.max(own.endUs, reference.endUs - startOf(reference)),
      isSameStart ? bySequenceUs : byDateUs,
    ) ??
    (playlist.type && reference.type ? startOf(reference) : undefined) ??
    ifWithin(slackUs / 2, alignByDiscontinuity(ours, theirs)) ??
    ifWithin(slackUs, bySequenceUs) ??
    expectedEndUs - own.endUs;
  return { startUs: Math.round(startUs), clockId: findClockId(ours, theirs, startUs) };
}

/** Dates may jump, so the two segments that are nearest in date are compared. */
export function alignByDate(ours: readonly PlacedEntry[], theirs: readonly PlacedEntry[]): number | undefined {
  const [own, other] = [ours.filter(isDated), theirs.filter(isDated)];
  if (own.length === 0 || other.length === 0) return undefined;
  const apart = (a: Dated, b: Dated): number => Math.abs(a.unixTimeMs - b.unixTimeMs);
  const nearest = (list: readonly Dated[], to: Dated): Dated =>
    list.reduce((best, entry) => (apart(entry, to) < apart(best, to) ? entry : best));
  const b = nearest(other, nearest(own, other.at(-1)!));
  const a = nearest(own, b);
  return Math.round(b.startUs + (a.unixTimeMs - b.unixTimeMs) * 1000 - a.startUs);
}

function alignByDiscontinuity(ours: readonly PlacedEntry[], theirs: readonly PlacedEntry[]): number | undefined {
  const findBreaks = (entries: readonly PlacedEntry[]): PlacedEntry[] =>
    entries.filter((entry, i) => i > 0 && entry.discontinuitySequence !== entries[i - 1]!.discontinuitySequence);
  const starts = new Map(findBreaks(theirs).map((entry) => [entry.discontinuitySequence, entry.startUs]));
  const shared = findBreaks(ours).findLast(({ discontinuitySequence }) => starts.has(discontinuitySequence));
  return shared && starts.get(shared.discontinuitySequence)! - shared.startUs;
}

function alignBySequence(own: PlacedPlaylist, reference: PlacedPlaylist): number {
  const [ours, theirs] = [entriesOf(own), entriesOf(reference)];
  const clamp = (entries: readonly PlacedEntry[], sequence: number): PlacedEntry =>
    entries[Math.max(0, Math.min(entries.length - 1, sequence - entries[0]!.mediaSequence))]!;
  const a = clamp(ours, theirs.at(-1)!.mediaSequence);
  const b = clamp(theirs, a.mediaSequence);
  const count = a.mediaSequence - b.mediaSequence;
  const firstUs = count > 0 && b.durationUs !== undefined ? b.durationUs - meanDurationOf(reference) : 0;
  return b.startUs + firstUs + count * meanDurationOf(reference) - a.startUs;
}

/** Discontinuity numbers may differ between playlists, so the segments that play together vote on the first one's clock. */
function findClockId(ours: readonly PlacedEntry[], theirs: readonly PlacedEntry[], startUs: number): number {
  const votes = new Map<number, number>();
  let at = 0;
  for (const entry of ours) {
    const middleUs = startUs + entry.startUs + lengthOf(entry) / 2;
    while (at < theirs.length && theirs[at]!.startUs + lengthOf(theirs[at]!) <= middleUs) at++;
    const other = theirs[at];
    if (!other || other.startUs > middleUs) continue;
    const clockId = other.clockId - entry.clockId;
    votes.set(clockId, (votes.get(clockId) ?? 0) + 1);
  }
  if (votes.size > 0) return [...votes].reduce((best, vote) => (vote[1] >= best[1] ? vote : best))[0];
  const last = theirs.at(-1)!;
  const counted = ours[0]!.discontinuitySequence - last.discontinuitySequence;
  return last.clockId + (startUs >= last.startUs ? Math.max(0, counted) : counted);
}
