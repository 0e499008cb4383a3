import type { SeekPoint } from '../extractor';
import { viewOf } from '../io/byte-reader';
import type { InputWindow } from '../io/input-window';
import { hasMagic } from '../io/magic';
import { unlessMalformed } from '../io/malformed';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { findBox, fullBoxReader, listBoxes, versionOf, type Box } from './boxes';
import { readFragment } from './fragment';
import type { FragmentIndex } from './fragment-index';
import { LIMITS } from './limits';
import type { Presentation } from './presentation';
import { childrenOf } from './tags';
import { ticksToUs } from './ticks';
import { readTopLevelBox } from './top-level-boxes';

/** One request for this much brings the whole `mfra` box of an hour or so. */
const TAIL_BYTES: number = 64 * 1024;
const MFRO_BYTES: number = 16;
/** The duration is given up on if this many boxes follow the last keyframe. */
const MAX_LAST_BOXES: number = 2048;

/**
 * Adds the points of the `mfra` box at the end of the input to `index`. If `wantsDuration`, it then reads the fragments
 * from the last point on, and returns when they end. An absent or damaged box is done without.
 */
export function* readRandomAccess(
  input: InputWindow,
  presentation: Presentation,
  index: FragmentIndex,
  wantsDuration: boolean,
): Waiting<number | undefined> {
  const { length } = input;
  const { movie } = presentation;
  const tail = yield* readUpTo(input, Math.max(0, length - TAIL_BYTES), TAIL_BYTES);
  if (tail.length < MFRO_BYTES || !hasMagic(tail, 'mfro', tail.length - 12)) return undefined;
  const size = viewOf(tail).getUint32(tail.length - 4);
  if (size > Math.min(length, LIMITS['bytes in a moof, sidx, mfra or emsg box'])) return undefined;
  const bytes = size <= tail.length ? tail.subarray(tail.length - size) : yield* readUpTo(input, length - size, size);
  const mfra = unlessMalformed(() => findBox(listBoxes(bytes), 'mfra'));
  let position: number | undefined;
  for (const tfra of unlessMalformed(() => childrenOf(mfra)) ?? []) {
    const trackId = tfra.type === 'tfra' && unlessMalformed(() => fullBoxReader(tfra).uint32());
    const track = movie.tracks.find(({ id }) => id === trackId);
    const points = track && unlessMalformed(() => readPoints(tfra, track.timescale));
    if (!track || !points?.[0]) continue;
    index.addIndex({ trackId: track.id, points, start: points[0] }, length);
    if (track === presentation.leadTrack) position = points.at(-1)!.position;
  }

  let endUs: number | undefined;
  for (let left = MAX_LAST_BOXES; wantsDuration && position !== undefined && left > 0;) {
    if (position === length - size) return endUs;
    const at: number = position;
    const box = unlessMalformed(() => readTopLevelBox(input, at) ?? 'waiting') ?? 'junk';
    if (box === 'waiting') {
      yield;
      continue;
    }
    if (typeof box === 'string') break;
    if (box.type === 'moof') {
      const fragment = unlessMalformed(() => readFragment(box, { movie, startTimes: new Map() }));
      if (!fragment) break;
      endUs = Math.max(endUs ?? 0, presentation.endUsOf(fragment));
      // Huge fragments count as many, which bounds the work.
      left -= fragment.sampleCount >> 12;
    }
    position = box.end;
    left--;
  }
  return undefined;
}

function readPoints(tfra: Box, timescale: number): SeekPoint[] {
  const reader = fullBoxReader(tfra).skip(4);
  const isLong = versionOf(tfra) === 1;
  const sizes = reader.uint32();
  const numberBytes = 3 + ((sizes >> 4) & 3) + ((sizes >> 2) & 3) + (sizes & 3);
  const points: SeekPoint[] = [];
  for (let left = reader.uint32(); left > 0; left--) {
    const timeUs = ticksToUs(isLong ? reader.int64() : reader.uint32(), timescale);
    points.push({ timeUs, position: isLong ? reader.uint64() : reader.uint32() });
    reader.skip(numberBytes);
  }
  return points;
}
