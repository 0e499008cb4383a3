import type { SeekMap, SeekPoint } from '../extractor';
import { MAX_GAP_BYTES } from './detours';
import type { Track } from './movie';
import type { Presentation } from './presentation';

/** Finds seek points among the samples that the `moov` box lists. `fallbackPosition` serves if it lists none. */
export function findTableSeekPoints(
  presentation: Presentation,
  timeUs: number,
  fallbackPosition: number,
): ReturnType<SeekMap['getSeekPoints']> {
  const { leadTrack } = presentation;
  const isByThen = (time: number): boolean => presentation.toUs(leadTrack, time) <= Math.max(0, timeUs);
  const pointAt = (pointUs: number): SeekPoint => {
    const { tracks, mainTracks } = presentation.movie;
    const startsOf = (some: readonly Track[]): number[] =>
      some.map((track) => startPosition(presentation, track, pointUs));
    const main = Math.min(...startsOf(mainTracks));
    // Text that is stored further back is fetched after the picture.
    const position = Math.min(...startsOf(tracks).filter((start) => start >= main - MAX_GAP_BYTES));
    return { timeUs: pointUs, position: Number.isFinite(position) ? position : fallbackPosition };
  };
  const before = leadTrack.table.findSync(isByThen);
  const after = leadTrack.table.findSyncAfter(isByThen);
  // The period's start is a point too, whether the first keyframe is pre-roll or comes later.
  const beforeUs = before && isByThen(before.time) ? Math.max(0, presentation.toUs(leadTrack, before.time)) : 0;
  return { before: pointAt(beforeUs), ...(after && { after: pointAt(presentation.toUs(leadTrack, after.time)) }) };
}

/** Whether `track` is audio that has ended by `timeUs`. Video never has, as its last picture stays. */
export function isOver(presentation: Presentation, track: Track, timeUs: number): boolean {
  if (track.type !== 'audio' || presentation.movie.isFragmented) return false;
  return presentation.toUs(track, Math.max(track.table.endTime(), track.table.endDecodeTime)) < timeUs;
}

function startPosition(presentation: Presentation, track: Track, timeUs: number): number {
  const start = track.table.findSync(presentation.startsBy(track, timeUs));
  return start && !isOver(presentation, track, timeUs) ? track.table.at(start.index).position : Infinity;
}
