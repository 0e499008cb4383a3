import type { Waiting } from '../io/waiting-read';
import type { Frame, FrameReader } from './frame-reader';
import type { SeekIndex } from './seek-index';
import type { Timeline } from './timeline';

/** Where a seek has landed. The reader goes on after `frames`. */
export interface Landing {
  readonly frames: Frame[];
  /** Whether nothing lies unread between the start of the file and here. */
  readonly isUnbroken: boolean;
}

const MAX_HELD_FRAMES: number = 1024;

/** Moves a reader to where it gives a keyframe at or before a time, and the sound's pre-roll. */
export class Seeker {
  readonly #reader: FrameReader;
  readonly #index: SeekIndex;
  readonly #timeline: Timeline;

  constructor(reader: FrameReader, index: SeekIndex, timeline: Timeline) {
    this.#reader = reader;
    this.#index = index;
    this.#timeline = timeline;
  }

  *seek(timeUs: number): Waiting<Landing> {
    const index = this.#index;
    const { before, source } = index.plan(timeUs);
    if (source === 'read') return this.#landAt(before.position);
    if (source === 'stated') {
      if (index.isUnbroken(before.position)) return this.#landAt(before.position, false);
      this.#reader.tags.moveTo(before.position, false);
      const first = yield* this.#reader.next();
      const isEarly = first && this.#timeline.toUs(first.timestampMs) <= timeUs - index.preRollUs;
      const frames = isEarly ? yield* this.#readToKeyframe(first, timeUs, Infinity) : undefined;
      if (frames) return { frames, isUnbroken: false };
      index.distrust();
    }
    // Each try goes back twice as far, and reads only up to where the last one began.
    for (let leadUs = index.leadUs, limit = Infinity; ; leadUs = Math.max(2 * leadUs, 1_000_000)) {
      const first = yield* this.#bisect(timeUs - leadUs);
      if (!first) return this.#landAt(index.start.position);
      const frames = yield* this.#readToKeyframe(first, timeUs, limit);
      if (frames) return { frames, isUnbroken: false };
      limit = Math.min(limit, first.position);
    }
  }

  #landAt(position: number, isInStep: boolean = true): Landing {
    this.#reader.tags.moveTo(position, isInStep);
    return { frames: [], isUnbroken: true };
  }

  /** A frame at or shortly before `timeUs`, or `undefined` if that is the start of the file. */
  *#bisect(timeUs: number): Waiting<Frame | undefined> {
    if (timeUs <= 0) return undefined;
    const { landmarks } = this.#index;
    for (const search = landmarks.search(timeUs); !search.isAtStart;) {
      this.#reader.tags.moveTo(search.position, false);
      const frame = yield* this.#reader.next();
      const point = frame && { timeUs: this.#timeline.toUs(frame.timestampMs), position: frame.position };
      if (point) landmarks.add(point);
      if (search.report(point)) return frame;
    }
    return undefined;
  }

  /** The first keyframe with the wanted sound before it, or `undefined` if it is after `timeUs` or `limit`. */
  *#readToKeyframe(first: Frame, timeUs: number, limit: number): Waiting<Frame[] | undefined> {
    if (!this.#index.hasVideo) return [first];
    const frames: Frame[] = [];
    for (let frame: Frame | undefined = first; frame; frame = yield* this.#reader.next()) {
      if (frame.position >= limit || this.#timeline.toUs(frame.timestampMs) > timeUs) break;
      if (frame.type === 'video') {
        if (frame.isKeyframe) return this.#timeline.timeOf(frame) <= timeUs ? [...frames, frame] : undefined;
      } else if (frames.length > 0 || this.#timeline.endOf(frame) >= timeUs - this.#index.preRollUs) {
        if (frames.push(frame) > MAX_HELD_FRAMES) break;
      }
    }
    return undefined;
  }
}
