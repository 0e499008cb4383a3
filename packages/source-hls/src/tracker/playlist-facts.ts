import type { MediaPlaylist, Part, Segment, SegmentHeader } from '../playlist/media-playlist';
import type { PlacedPlaylist, Placement } from './tracker';

/** Servers round a short target duration down to zero. */
const MIN_TARGET_US: number = 500_000;

/** A segment that is complete or still being made. */
export type Entry = SegmentHeader & Partial<Pick<Segment, 'uri' | 'durationUs'>>;
/** An Entry in the period. */
export type PlacedEntry = Entry & Placement;

/** The segments of a playlist, with the open one last. */
export function entriesOf(playlist: PlacedPlaylist): readonly PlacedEntry[];
export function entriesOf(playlist: MediaPlaylist): readonly Entry[];
export function entriesOf({ segments, openSegment }: MediaPlaylist): readonly Entry[] {
  return openSegment ? [...segments, openSegment] : segments;
}

/** How much of a segment is listed. */
export function lengthOf({ durationUs, parts }: Entry): number {
  return durationUs ?? sumDurationsUs(parts);
}

/** The length of segments or parts together. */
export function sumDurationsUs(items: readonly (Part | Segment)[]): number {
  return items.reduce((sum, { durationUs }) => sum + durationUs, 0);
}

/** Whether it lists a segment or a part. */
export function hasMedia({ segments, openSegment }: MediaPlaylist): boolean {
  return segments.length > 0 || (openSegment?.parts.length ?? 0) > 0;
}

/** Where its first segment starts. */
export function startOf({ segments, openSegment, endUs }: PlacedPlaylist): number {
  return (segments[0] ?? openSegment)?.startUs ?? endUs;
}

/** The media sequence number of the first segment that is not complete. */
export function nextSequenceOf({ mediaSequence, segments }: MediaPlaylist): number {
  return mediaSequence + segments.length;
}

/** Positive if `a` reaches further than `b` by its numbers, and zero if as far. */
export function compareEdges(a: MediaPlaylist, b: MediaPlaylist): number {
  const partCount = ({ openSegment }: MediaPlaylist): number => openSegment?.parts.length ?? 0;
  return nextSequenceOf(a) - nextSequenceOf(b) || partCount(a) - partCount(b);
}

/** The target duration, raised where the latest segments show it to be understated. */
export function targetOf({ targetDurationUs, segments }: MediaPlaylist): number {
  const longestUs = Math.max(...segments.slice(-3).map(({ durationUs }) => durationUs));
  return Math.max(MIN_TARGET_US, longestUs > targetDurationUs + 500_000 ? longestUs : targetDurationUs);
}

/** By how much the playlist grows at a time: a part, or a segment. */
export function stepOf(playlist: MediaPlaylist): number {
  return playlist.partTargetUs || targetOf(playlist);
}

/** The likeliest length of a segment that is not listed. */
export function meanDurationOf(playlist: MediaPlaylist): number {
  return sumDurationsUs(playlist.segments) / playlist.segments.length || targetOf(playlist);
}

/** Whether the segment has a program date time. */
export function isDated<Kind extends Entry>(entry: Kind): entry is Kind & { readonly unixTimeMs: number } {
  return entry.unixTimeMs !== undefined;
}
