import { fullBoxReader, versionOf, type Box } from './boxes';
import { withinLimit } from './limits';
import { rescale } from './ticks';

/** The one stretch of a track's media that is presented, and when. All in the track's timescale. */
export interface Edit {
  /** How long after the movie's start the stretch begins. */
  readonly delay: number;
  /** The media time at which it starts. */
  readonly start: number;
  /** The media time at which it ends. Infinity if it runs to the end of the media. */
  readonly end: number;
}

/** Presents all the media as it is. */
export const NO_EDIT: Edit = { delay: 0, start: 0, end: Infinity };

const EMPTY_EDIT: number = -1;
const NORMAL_RATE: number = 0x1_0000;

/**
 * Reduces an `elst` box to one Edit. If the list cuts, repeats, pauses or changes speed, `isExact` is false and the Edit
 * runs from where the list starts to the end of the media.
 */
export function readEditList(
  elst: Box,
  timescales: { readonly movie: number; readonly track: number },
): { readonly edit: Edit; readonly isExact: boolean } {
  const toTrack = (movieTicks: number): number => rescale(movieTicks, timescales.movie, timescales.track);
  const isLong = versionOf(elst) === 1;
  const reader = fullBoxReader(elst);
  let start: number | undefined;
  let delay = 0;
  let length = 0;
  let hasGap = false;
  let isExact = true;
  for (let left = withinLimit(reader.uint32(), 'edits in a track'); left > 0; left--) {
    const duration = isLong ? reader.uint64() : reader.uint32();
    const mediaTime = isLong ? reader.int64() : reader.int32();
    const rate = reader.int32();
    if (mediaTime === EMPTY_EDIT) {
      if (start === undefined) delay += duration;
      else hasGap ||= duration > 0;
      continue;
    }
    start ??= mediaTime;
    // Lengths are rounded to the movie's timescale, so edits that join may seem a tick apart.
    const joinsLast = Math.abs(start + toTrack(length) - mediaTime) <= Math.max(1, toTrack(1));
    isExact &&= joinsLast && !hasGap && rate === NORMAL_RATE;
    length += duration;
  }
  start ??= 0;
  // A length of zero stands for one that was not known when the box was written.
  const end = isExact && length > 0 ? start + toTrack(length) : Infinity;
  return { edit: { delay: toTrack(delay), start, end }, isExact };
}
