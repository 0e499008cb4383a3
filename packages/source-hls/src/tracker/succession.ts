import type { MediaPlaylist } from '../playlist/media-playlist';
import {
  compareEdges,
  entriesOf,
  hasMedia,
  isDated,
  meanDurationOf,
  nextSequenceOf,
  sumDurationsUs,
  targetOf,
  type Entry,
} from './playlist-facts';

/**
 * What a copy of a live playlist is to the one before.
 *
 * - `continued`: it shares a segment with it, or starts with the next.
 * - `skipped`: it is the same stream, but segments have come and gone unseen.
 * - `older`: it lacks the latest segments, as a cache's copy may.
 * - `restarted`: its numbers have nothing to do with the old ones.
 */
export type Succession = 'continued' | 'skipped' | 'older' | 'restarted';

/** `elapsedUs` is the time since `previous` last grew. */
export function findSuccession(previous: MediaPlaylist, next: MediaPlaylist, elapsedUs: number): Succession {
  if (!hasMedia(next)) return 'older';
  const targetUs = targetOf(previous);
  const [before, after] = [entriesOf(previous), entriesOf(next)];
  const [lastBefore, lastAfter] = [before.findLast(isDated), after.findLast(isDated)];
  const datesMovedUs = lastBefore && lastAfter && (lastAfter.unixTimeMs - lastBefore.unixTimeMs) * 1000;
  const shared = Math.min(before.at(-1)!.mediaSequence, after.at(-1)!.mediaSequence);
  const [was, is] = [before[shared - previous.mediaSequence], after[shared - next.mediaSequence]];

  if (compareEdges(next, previous) < 0) {
    if (datesMovedUs !== undefined) return datesMovedUs > targetUs / 2 ? 'restarted' : 'older';
    if (was && is) return isOtherFile(was, is) ? 'restarted' : 'older';
    const isFarBack = previous.mediaSequence - nextSequenceOf(next) > previous.segments.length;
    return isFarBack || next.mediaSequence <= 1 ? 'restarted' : 'older';
  }
  const missedCount = next.mediaSequence - nextSequenceOf(previous);
  if (missedCount <= 0) {
    const isRedated =
      was && is && isDated(was) && isDated(is) && (is.unixTimeMs - was.unixTimeMs) * 1000 > 3 * targetUs;
    return isRedated ? 'restarted' : 'continued';
  }
  // An encoder that numbers its segments from the time of day restarts with a leap forward.
  const passedUs = Math.max(elapsedUs, datesMovedUs ?? 0) + sumDurationsUs(previous.segments);
  return missedCount * meanDurationOf(previous) > 2 * passedUs + 3 * targetUs ? 'restarted' : 'skipped';
}

/** Only names are compared, as a CDN may sign the rest of a URI anew each time. */
function isOtherFile(a: Entry, b: Entry): boolean {
  const nameOf = (uri: string): string | undefined => uri.split('?', 1)[0]!.split('/').at(-1);
  return a.uri !== undefined && b.uri !== undefined && nameOf(a.uri) !== nameOf(b.uri);
}
