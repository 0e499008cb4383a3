import type { InputWindow } from '../io/input-window';
import { ConstantBitrate } from './constant-bitrate';
import { FrameIndex, OVERLAP_FRAMES, type Place } from './frame-index';
import type { Frame } from './frame-reader';
import type { Opening } from './opening';
import type { Summary } from './summary-frame';
import { TICKS_PER_SECOND, ticksOf } from './timing';

/** Where to read from for a seek, and how the frames there get their times. The README compares the methods. */
export interface SeekPlan extends Place {
  readonly method: 'index' | 'arithmetic' | 'count-back' | 'estimate';
}

/** Scanning this much is always worth an exact time. */
const NEAR_BYTES: number = 512 * 1024;
/** A file up to this size is scanned rather than guessed at. */
const SMALL_FILE_BYTES: number = 2 * 1024 * 1024;
/** The most that is read, and held, to count back from the last frame. */
const COUNT_BACK_BYTES: number = 1024 * 1024;
/** Twice the step of a Xing table, as a part of the file's size. */
const TABLE_ERROR: number = 2 / 256;
/** More than the reservoir and the overlap take at any bitrate. */
export const PRE_ROLL_TICKS: number = 2 * TICKS_PER_SECOND;
const ESTIMATE_PRE_ROLL_TICKS: number = TICKS_PER_SECOND / 2;

/** All that is known of which time is at which offset. It learns as frames are read. */
export class StreamMap {
  readonly #input: InputWindow;
  readonly #summary: Summary | undefined;
  readonly #statedTicks: number | undefined;
  readonly #start: number;
  readonly #frameTicks: number;
  readonly #index: FrameIndex;
  /** Absent once the bitrate is known to vary. */
  #constant: ConstantBitrate | undefined;
  #isAllIndexed: boolean = false;
  #canCountBack: boolean = true;

  constructor(input: InputWindow, { summary, timing, frames }: Opening) {
    const [first] = frames;
    this.#input = input;
    this.#summary = summary;
    this.#statedTicks = timing.statedTicks;
    this.#start = first.position;
    this.#frameTicks = ticksOf(first.header);
    this.#index = new FrameIndex(first.position);
    this.#constant = summary?.isConstantBitrate === false ? undefined : new ConstantBitrate(first);
    let ticks = 0;
    for (const frame of frames) ticks = this.add(frame, ticks) + ticksOf(frame.header);
  }

  /** Takes a frame that was reached from a place in the index, and is due at `ticks`. Returns its time. */
  add(frame: Frame, ticks: number): number {
    ticks = this.timeInStep(frame, ticks);
    this.#index.add(frame, ticks);
    return ticks;
  }

  /** The time of a frame that follows one that ended at `ticks`. It is later if damage plainly took frames between. */
  timeInStep(frame: Frame, ticks: number): number {
    const computed = this.#constant?.ticksAt(frame);
    if (computed !== undefined && computed > ticks && frame.junkBytes > 0) return computed;
    if (computed !== ticks) this.#constant = undefined;
    return ticks;
  }

  /** The time of a frame by arithmetic. If the frame shows that the bitrate varies, no later plan uses arithmetic. */
  computeTicks(frame: Frame | undefined): number | undefined {
    const ticks = frame && this.#constant?.ticksAt(frame);
    if (ticks === undefined) this.#constant = undefined;
    return ticks;
  }

  /** Notes that reading on from the index has reached the end. */
  completeIndex(): void {
    this.#isAllIndexed = true;
  }

  /** Notes that the frames do not end where the summary says, or that counting back missed its target. */
  forgoCountingBack(): void {
    this.#canCountBack = false;
  }

  /** The length of all the frames, given that they reach `reached`. `undefined` if the input may be endless. */
  estimateTicks(reached: Place = this.#index.frontier): number | undefined {
    if (this.#statedTicks !== undefined && reached.ticks <= this.#statedTicks) return this.#statedTicks;
    const { length } = this.#input;
    if (length === Infinity) return undefined;
    const ticksPerByte = reached.ticks / (reached.position - this.#start);
    return this.#constant?.ticksBefore(length) ?? reached.ticks + Math.ceil((length - reached.position) * ticksPerByte);
  }

  /** The cheapest way to play from `ticks` that is exact, or else the way by an estimate. */
  plan(ticks: number): SeekPlan {
    const scan: SeekPlan = { method: 'index', ...this.#index.findBefore(ticks - OVERLAP_FRAMES * this.#frameTicks) };
    const { frontier } = this.#index;
    const total = this.estimateTicks();
    if (this.#isAllIndexed || ticks <= frontier.ticks || total === undefined) return scan;
    ticks = Math.min(ticks, total);
    const end = this.#estimateEnd(total);
    const from = Math.max(0, ticks - ESTIMATE_PRE_ROLL_TICKS);
    const position = this.#estimatePosition(from, { position: end, ticks: total });
    const isNear = position - frontier.position <= NEAR_BYTES;
    // Without the encoder's word, a steady start may be only the silence that opens a variable stream.
    if (this.#constant && (this.#summary || !isNear)) {
      const place = this.#constant.findBefore(ticks);
      return place.position > scan.position && place.position < this.#input.length
        ? { method: 'arithmetic', ...place }
        : scan;
    }
    if (isNear || end - this.#start <= SMALL_FILE_BYTES) return scan;
    const early = Math.floor(position - TABLE_ERROR * (end - this.#start));
    const hasEnd = this.#canCountBack && total === this.#statedTicks && end === this.#summary?.end;
    if (hasEnd && end <= this.#input.length && end - early <= COUNT_BACK_BYTES) {
      return { method: 'count-back', position: early, ticks: total };
    }
    return { method: 'estimate', position, ticks: Math.floor(from / this.#frameTicks) * this.#frameTicks };
  }

  /** The offset at which the frames reach `total`. */
  #estimateEnd(total: number): number {
    const { frontier } = this.#index;
    const statedEnd = total === this.#statedTicks ? this.#summary?.end : undefined;
    if (statedEnd !== undefined && statedEnd >= frontier.position) return statedEnd;
    if (this.#input.length < Infinity) return this.#input.length;
    return this.#start + ((frontier.position - this.#start) * total) / frontier.ticks;
  }

  /** Interpolates between the nearest of the index's end, the table's landmarks and the end of the frames. */
  #estimatePosition(ticks: number, end: Place): number {
    let [low, high] = [this.#index.frontier, end];
    if (ticks <= low.ticks) return low.position;
    for (const { progress, position } of end.ticks === this.#statedTicks ? (this.#summary?.landmarks ?? []) : []) {
      const place = { position, ticks: progress * end.ticks };
      if (place.ticks <= low.ticks || place.ticks >= high.ticks) continue;
      if (position < low.position || position > high.position) continue;
      if (place.ticks <= ticks) low = place;
      else high = place;
    }
    return Math.floor(low.position + ((high.position - low.position) * (ticks - low.ticks)) / (high.ticks - low.ticks));
  }
}
