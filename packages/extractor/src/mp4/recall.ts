import { viewOf } from '../io/byte-reader';
import { hasMagic } from '../io/magic';
import { unlessMalformed } from '../io/malformed';
import { HEADER_BYTES } from './boxes';
import { readFragment } from './fragment';
import type { EntryPoint } from './fragment-index';
import { LIMITS } from './limits';
import type { Track } from './movie';
import type { Presentation } from './presentation';
import type { SampleInfo, SampleList } from './sample-list';
import type { Lane } from './sample-reader';

/** What `recallLane` works with. */
export interface RecallOptions {
  readonly presentation: Presentation;
  readonly track: Track;
  readonly targetUs: number;
  /** The fragment that may hold the track's cue at the target. */
  readonly point: EntryPoint | undefined;
  /** Where the fragments that are read in full start. */
  readonly from: number;
  /** The track's samples in the fragment that is being read. */
  readonly list: SampleList | undefined;
  /** The length of the input. */
  readonly length: number;
  readonly end: Lane['end'];
}

/** An index may point at the boxes that open a segment, which are fewer than this. */
const MAX_BOXES: number = 16;

/**
 * Makes the first lane of a sparse track after a seek, which starts with a cue from before the fragments being read. The
 * boxes that lead to that cue pass as samples of the lane, so that they too wait for the picture.
 */
export function recallLane({ presentation, track, targetUs, point, from, list, length, end }: RecallOptions): Lane {
  const writer = presentation.writerOf(track);
  let boxInfo: SampleInfo | undefined;
  let bytes: Uint8Array = new Uint8Array();

  function* read(position: number, size: number): Generator<SampleInfo, Uint8Array> {
    const times = { decodeTime: 0, time: 0, duration: 0 };
    yield (boxInfo = { position, size, ...times, isSync: true, descriptionIndex: 0, encryption: undefined, index: 0 });
    return bytes;
  }

  function* findList({ position, startTimes = new Map() }: EntryPoint): Generator<SampleInfo, SampleList | undefined> {
    for (let left = MAX_BOXES; left > 0 && position < from && position + HEADER_BYTES <= length; left--) {
      const header = yield* read(position, HEADER_BYTES);
      const size = viewOf(header).getUint32(0);
      if (size < HEADER_BYTES || size > Math.min(length - position, LIMITS['bytes in a moof, sidx, mfra or emsg box']))
        break;
      if (hasMagic(header, 'moof', 4)) {
        const body = yield* read(position + HEADER_BYTES, size - HEADER_BYTES);
        const moof = { type: 'moof', position, end: position + size, body, bytes: new Uint8Array() };
        return unlessMalformed(() => readFragment(moof, { movie: presentation.movie, startTimes }))?.lists.get(track);
      }
      position += size;
    }
    return undefined;
  }

  function* samples(): Generator<SampleInfo, void> {
    const earlier = (point && (yield* findList(point))) ?? track.table;
    const start = earlier?.findSync(presentation.startsBy(track, targetUs));
    if (earlier && start) yield* writer.worthReading(earlier.from(start.index), targetUs);
    if (list) yield* writer.worthReading(list.from(0), targetUs);
  }

  return {
    priority: 'sparse',
    samples: samples(),
    toUs: (time) => writer.timing.toUs(time),
    write: (info, data) => void (info === boxInfo ? (bytes = data) : writer.write(info, data)),
    end,
  };
}
