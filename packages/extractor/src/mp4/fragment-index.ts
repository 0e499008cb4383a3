import type { SeekPoint } from '../extractor';
import { countWhile } from './bisect';
import { parseBoxTree } from './box-tree';
import type { DecodeTimes, MovieFragment } from './fragment';
import type { Presentation } from './presentation';
import { ticksToUs } from './ticks';

/** A top-level box from which fragments can be read, with the time of the first keyframe after it. */
export interface EntryPoint extends SeekPoint {
  /** Known if the fragments before it have been read. */
  readonly startTimes?: DecodeTimes;
}

/** The contents of a `sidx` box. Times count from its first subsegment. */
export interface SegmentIndex {
  readonly trackId: number;
  /** Its subsegments that start with a keyframe, or all of them if it marks none. */
  readonly points: readonly SeekPoint[];
  readonly durationUs: number;
  readonly startPosition: number;
  readonly endPosition: number;
}

/** Low-latency files have a fragment for each frame. This keeps their index small. */
const MIN_SPACING_US: number = 200_000;

/** Reads the body of a `sidx` box that ends at `boxEnd`. A reference to another index is a point like any other. */
export function readSegmentIndex(body: Uint8Array, boxEnd: number): SegmentIndex | undefined {
  const { reference_ID: trackId, timescale, first_offset, references } = parseBoxTree('sidx', body).root;
  if (timescale === 0 || references.length === 0) return undefined;
  const marksKeyframes = references.some(({ starts_with_SAP }) => starts_with_SAP);
  const points: SeekPoint[] = [];
  const startPosition = boxEnd + first_offset;
  let position = startPosition;
  let time = 0;
  for (const { starts_with_SAP, referenced_size, subsegment_duration } of references) {
    if (starts_with_SAP || !marksKeyframes) points.push({ timeUs: ticksToUs(time, timescale), position });
    position += referenced_size;
    time += subsegment_duration;
  }
  return { trackId, points, durationUs: ticksToUs(time, timescale), startPosition, endPosition: position };
}

/** The places where reading a fragmented file can start: those in its index, and then those of fragments seen. */
export class FragmentIndex {
  readonly #presentation: Presentation;
  /** In order of both time and position. */
  readonly #points: EntryPoint[];

  /** `start` is where the first fragment is to be looked for. */
  constructor(presentation: Presentation, start: EntryPoint) {
    this.#presentation = presentation;
    this.#points = [start];
  }

  /**
   * Adds the points of the index that came before `first`, the file's first fragment, and returns the duration if the
   * index covers the whole file.
   */
  addIndex(indexes: readonly SegmentIndex[], first: MovieFragment, length: number): number | undefined {
    const presentation = this.#presentation;
    const { leadTrack, movie } = presentation;
    const endsUs: number[] = [];
    for (const track of movie.tracks) {
      const index = indexes.find(({ trackId }) => trackId === track.id);
      const sample = first.lists.get(track)?.from(0).next().value;
      if (!index || !sample || index.startPosition > first.position) continue;
      // Writers disagree on whether an index's times are before or after the edit list. The media settles it.
      const startUs = presentation.toUs(track, sample.time);
      if (track === leadTrack && first.hasOwnTimes) {
        for (const { timeUs, position } of index.points) {
          if (position < length) this.#add({ timeUs: startUs + timeUs, position });
        }
      }
      // A file may instead have an index in front of each fragment. A little may follow the last, such as mfra.
      const isWhole =
        index.endPosition >= length ||
        (index.points.length > 1 && !(index.endPosition < 0.9 * length && length < Infinity));
      if (isWhole) endsUs.push(startUs + index.durationUs);
    }
    return endsUs.length > 0 ? Math.max(...endsUs) : undefined;
  }

  /** Remembers a fragment that was read from `startTimes`, if it is past all known points and has a keyframe. */
  addFragment(fragment: MovieFragment, startTimes: DecodeTimes): void {
    const { leadTrack } = this.#presentation;
    const sync = fragment.lists.get(leadTrack)?.findSync(() => false);
    if (!sync) return;
    const timeUs = this.#presentation.toUs(leadTrack, sync.time);
    this.#add({ timeUs, position: fragment.position, ...(!fragment.hasOwnTimes && { startTimes }) });
  }

  /** The last point at or before `timeUs`, or the one `stepsBack` before that, or else the first. */
  before(timeUs: number, stepsBack: number = 0): EntryPoint {
    return this.#points[Math.max(0, this.#countUpTo(timeUs) - 1 - stepsBack)]!;
  }

  /** The point after `before(timeUs)`. */
  after(timeUs: number): EntryPoint | undefined {
    return this.#points[Math.max(1, this.#countUpTo(timeUs))];
  }

  #countUpTo(timeUs: number): number {
    return countWhile(this.#points.length, (i) => this.#points[i]!.timeUs <= timeUs);
  }

  #add(point: EntryPoint): void {
    const last = this.#points.at(-1)!;
    if (point.position > last.position && point.timeUs >= last.timeUs + MIN_SPACING_US) this.#points.push(point);
  }
}
