import type { SeekPoint } from '../../extractor';
import type { Bisection, Landmarks } from '../../io/bisection';
import { isPlayable } from '../stream-types';
import type { ElementaryStream } from '../streams/elementary-stream';
import type { Frame } from '../streams/frame-reader';
import { HeldFrames } from './held-frames';

/** How long before a keyframe's time to land: it is decoded before it is shown, and sound needs its pre-roll. */
export const LANDING_LEAD_US: number = 300_000;

const SOUND_PRE_ROLL_US: number = 200_000;
/** Streams are no further apart than this in a file, so one that has not come by then has a gap here. */
const MAX_SKEW_US: number = 1_500_000;
const FIRST_STEP_BACK_US: number = 1_000_000;
/** How far back to look for the last picture, where there is none near the target. */
const MAX_STILL_US: number = 30_000_000;

/** What a search needs to know of the file. */
export interface SearchContext {
  readonly streams: readonly ElementaryStream[];
  /** The stream whose decode times the landmarks have. */
  readonly pacer: ElementaryStream | undefined;
  /** When each stream's first frame is, if that is known. */
  readonly startsUs: ReadonlyMap<ElementaryStream, number>;
  getLandmarks(): Landmarks;
}

/**
 * One seek. A bisection finds where the keyframe is expected. Reading on from there then shows whether every track can
 * start in time, and if one cannot, the search aims further back by a step that doubles. Times are the StreamClock's.
 */
export class SeekSearch {
  /** `reading` wants more bytes, `missed` wants them from `position`, and `landed` has found `held`. */
  state: 'reading' | 'missed' | 'landed' = 'reading';
  held: HeldFrames = new HeldFrames();
  readonly #context: SearchContext;
  readonly #targetUs: number;
  #aimUs: number;
  #stepUs: number = FIRST_STEP_BACK_US;
  #bisection: Bisection;
  /** Whether the bisection is content with this position. */
  #isPlaced: boolean = false;
  /** The first timestamp at this position, of any stream. */
  #first: SeekPoint | undefined;
  /** The streams that have had a timestamp at this position. */
  readonly #present: Set<ElementaryStream> = new Set();

  /** The search starts at `position`, if that is given. */
  constructor(context: SearchContext, targetUs: number, aimUs: number, position?: number) {
    this.#context = context;
    this.#targetUs = targetUs;
    this.#aimUs = aimUs;
    this.#bisection = context.getLandmarks().search(aimUs, position);
  }

  /** Starts reading afresh, and returns the offset to read from. */
  begin(): number {
    this.state = this.#bisection.isAtStart ? 'landed' : 'reading';
    this.held = new HeldFrames();
    this.#isPlaced = false;
    this.#first = undefined;
    this.#present.clear();
    return this.#bisection.position;
  }

  /** Takes the decode time and position of a PES packet of sound or picture. */
  onTimestamp(stream: ElementaryStream, point: SeekPoint): void {
    if (this.state !== 'reading') return;
    this.#present.add(stream);
    const first = (this.#first ??= point);
    if (!this.#isPlaced) {
      if (stream === this.#context.pacer) this.#report(point);
      else if (point.timeUs > first.timeUs + MAX_SKEW_US) this.#report(first);
    }
    if (this.state === 'reading' && this.#isPlaced && point.timeUs > this.#targetUs + MAX_SKEW_US) this.#judge(true);
  }

  onFrame(stream: ElementaryStream, frame: Frame): void {
    if (this.state === 'missed') return;
    const isFirst = !this.held.firsts.has(stream);
    this.held.add(stream, frame);
    if (this.state !== 'reading') return;
    if (this.held.isFull) this.#onFull();
    else if (isFirst && this.#isPlaced) this.#judge(false);
  }

  /** The input has ended, which settles this attempt. */
  onEnd(): void {
    if (this.state === 'reading' && !this.#isPlaced) this.#report(this.#first);
    if (this.state === 'reading') this.#judge(true);
  }

  #report(point: SeekPoint | undefined): void {
    this.#isPlaced = this.#bisection.report(point);
    if (this.#isPlaced) this.#judge(false);
    else this.state = 'missed';
  }

  /** Memory comes before a stream that has yet to show itself. */
  #onFull(): void {
    if ([...this.held.firsts.keys()].some(({ entry }) => isPlayable(entry))) this.state = 'landed';
    else this.held = new HeldFrames();
  }

  /** If `isOver`, no frame that is still to come could be early enough. */
  #judge(isOver: boolean): void {
    let isWaiting = false;
    for (const stream of this.#context.streams) {
      const startUs = this.#context.startsUs.get(stream);
      if (!stream.isListed || startUs === undefined || startUs > this.#targetUs + MAX_SKEW_US / 2) continue;
      const isVideo = stream.entry.format.type === 'video';
      // Times are rounded on their way out.
      const neededUs = Math.max(startUs, this.#targetUs - (isVideo ? 0 : SOUND_PRE_ROLL_US)) + 0.5;
      const firstUs = this.held.firsts.get(stream)?.frame.timeUs;
      if (firstUs !== undefined && firstUs <= neededUs) continue;
      if (firstUs === undefined && !isOver) isWaiting = true;
      else if (this.#mayBeEarlier(stream, isVideo, neededUs)) return this.#stepBack();
    }
    if (!isWaiting) this.state = 'landed';
  }

  /** Whether a stream that cannot start in time from here could from further back. */
  #mayBeEarlier(stream: ElementaryStream, isVideo: boolean, neededUs: number): boolean {
    const backUs = neededUs - this.#aimUs;
    if (!isVideo) return backUs < MAX_SKEW_US + (this.#present.has(stream) ? MAX_SKEW_US : 0);
    return backUs < MAX_STILL_US || this.#present.has(stream);
  }

  #stepBack(): void {
    this.#aimUs = Math.min(this.#aimUs, this.#first?.timeUs ?? Infinity) - this.#stepUs;
    this.#stepUs *= 2;
    this.#bisection = this.#context.getLandmarks().search(this.#aimUs);
    this.state = 'missed';
  }
}
