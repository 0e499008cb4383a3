import type { MediaPlaylist, Segment } from '../playlist/media-playlist';
import { entriesOf, lengthOf, type PlacedEntry } from './playlist-facts';
import type { PlacedPlaylist, Placement } from './tracker';

/**
 * Places a playlist's segments end to end, from the placement of the first. Those that `previous` has stay where they
 * are, whatever is now said of their durations and discontinuities. Any that would start before zero are left out.
 */
export function layOut(playlist: MediaPlaylist, first: Placement, previous?: PlacedPlaylist): PlacedPlaylist {
  const known = previous ? entriesOf(previous) : [];
  const find = (mediaSequence: number): PlacedEntry | undefined =>
    known[mediaSequence - (previous?.mediaSequence ?? 0)];
  const placed: PlacedEntry[] = [];
  let last: PlacedEntry | undefined;
  for (const entry of entriesOf(playlist)) {
    const old = find(entry.mediaSequence);
    const startUs = old?.startUs ?? (last ? last.startUs + lengthOf(last) : first.startUs);
    const ownClockId = last ? last.clockId + entry.discontinuitySequence - last.discontinuitySequence : first.clockId;
    // A segment that was only hinted at may turn out to follow a discontinuity.
    const clockId = old && lengthOf(old) > 0 ? old.clockId : ownClockId;
    const following = find(entry.mediaSequence + 1);
    const ordinal = last ? last.ordinal + 1 : first.ordinal;
    last = { ...entry, startUs, clockId, ordinal };
    if (following && entry.durationUs !== undefined && following.startUs !== startUs + entry.durationUs) {
      last = { ...last, durationUs: following.startUs - startUs };
    }
    if (startUs >= 0) placed.push(last);
  }
  const mediaSequence = placed[0]?.mediaSequence ?? playlist.mediaSequence;
  const openSegment = playlist.openSegment && placed.pop();
  const endUs = Math.max(0, last ? last.startUs + lengthOf(last) : first.startUs);
  return { ...playlist, mediaSequence, segments: placed as (Segment & Placement)[], openSegment, endUs };
}

/** Places a playlist that shares a segment with its last copy, or starts with the next. */
export function layOutAfter(previous: PlacedPlaylist, playlist: MediaPlaylist): PlacedPlaylist {
  const [known, entries] = [entriesOf(previous), entriesOf(playlist)];
  const at = Math.max(0, previous.mediaSequence - playlist.mediaSequence);
  const entry = entries[at]!;
  const old = known[entry.mediaSequence - previous.mediaSequence];
  if (!old) {
    const last = known.at(-1)!;
    const clockId = last.clockId + countDiscontinuitiesBetween(previous, playlist);
    return layOut(playlist, { startUs: previous.endUs, clockId, ordinal: last.ordinal + 1 });
  }
  // A playlist may also grow at its start, as when it is replaced by the whole recording.
  const startUs = entries.slice(0, at).reduce((timeUs, earlier) => timeUs - lengthOf(earlier), old.startUs);
  const clockId = old.clockId - entry.discontinuitySequence + entries[0]!.discontinuitySequence;
  return layOut(playlist, { startUs, clockId, ordinal: old.ordinal - at }, previous);
}

/** As far as can be told: many servers let discontinuities slide out without counting them. */
export function countDiscontinuitiesBetween(previous: MediaPlaylist, next: MediaPlaylist): number {
  return Math.max(0, next.discontinuitySequence - entriesOf(previous).at(-1)!.discontinuitySequence);
}
