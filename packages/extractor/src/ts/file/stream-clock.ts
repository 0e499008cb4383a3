import { isPlayable } from '../stream-types';
import type { ElementaryStream } from '../streams/elementary-stream';
import type { Frame } from '../streams/frame-reader';
import { TICKS_PER_SECOND, TICKS_RANGE, ticksToUs, unwrap } from '../timestamps';

/** A step back by more than this is not the reordering of pictures. */
const MAX_BACK_TICKS: number = TICKS_PER_SECOND / 2;
/** A gap longer than this, in every stream, is closed. */
const MAX_GAP_TICKS: number = 10 * TICKS_PER_SECOND;
/** Where the stream marks a discontinuity, much less is taken for one. */
const MAX_MARKED_GAP_TICKS: number = TICKS_PER_SECOND;
/** How long before the first timestamp another can be, and not be taken for one that is a day later. */
const EARLY_TICKS: number = 60 * TICKS_PER_SECOND;
const MAX_JUMPS: number = 16_384;

/** A discontinuity: `ticks` is added to every timestamp from `position` on. */
interface Jump {
  readonly position: number;
  ticks: number;
}

/**
 * Turns the timestamps of a file into times that run on over the 33-bit wrap and over discontinuities, with the first
 * timestamp at zero. It remembers where the discontinuities are, so that bytes that are read again get the same times.
 */
export class StreamClock {
  /** The decode time of the latest PES packet of sound or picture. */
  decodeUs: number = 0;
  readonly #onJump: ((position: number) => void) | undefined;
  readonly #jumps: Jump[] = [];
  /** How many of the jumps are behind the reading position. */
  #jumpCount: number = 0;
  /** What those jumps add up to. */
  #offset: number = 0;
  #firstTicks: number | undefined;
  /** The furthest decode time since the last restart, in ticks. */
  #now: number | undefined;
  /** The latest decode time of each stream, in ticks. */
  readonly #last: Map<ElementaryStream, number> = new Map();
  #soundEndUs: number = -Infinity;
  #lastPictureUs: number = -Infinity;
  #pictureDurationUs: number = 0;

  /** `onJump` hears of each new discontinuity, after which times from that position on are not what they were. */
  constructor(onJump?: (position: number) => void) {
    this.#onJump = onJump;
  }

  /** When the sound and picture that have been read since the last restart end. */
  get endUs(): number {
    return Math.max(this.#soundEndUs, this.#lastPictureUs + this.#pictureDurationUs);
  }

  /** The timestamp that `endUs` would have in the stream. It need not be whole, or within 33 bits. */
  get endTicks(): number {
    return (this.endUs * TICKS_PER_SECOND) / 1e6 + (this.#firstTicks ?? 0) - this.#offset;
  }

  /** The time for the timestamps of the stream's latest PES packet. */
  timeOf(stream: ElementaryStream, ticks: number, decodeTicks: number): number {
    const position = stream.unitPosition;
    while ((this.#jumps[this.#jumpCount]?.position ?? Infinity) <= position) {
      this.#offset += this.#jumps[this.#jumpCount++]!.ticks;
    }
    this.#firstTicks ??= ticks;
    let time = this.#place(ticks + this.#offset, this.#now);
    if (!isPlayable(stream.entry)) return ticksToUs(time);
    const lead = unwrap(ticks - decodeTicks, 0);
    // A decode time that is far from the presentation time is damaged.
    const delay = lead >= 0 && lead <= MAX_GAP_TICKS ? lead : 0;
    const last = this.#last.get(stream);
    if (!this.#isJumpAt(position) && !this.#follows(time - delay, last, stream.isDiscontinuous)) {
      time += this.#addJump(position, time, delay, last);
    }
    stream.isDiscontinuous = false;
    const decode = time - delay;
    if (stream.entry.format.type === 'video') {
      const isStep = last !== undefined && decode > last && !this.#isJumpAt(position);
      if (isStep) this.#pictureDurationUs = ticksToUs(Math.min(decode - last, MAX_GAP_TICKS));
      this.#lastPictureUs = Math.max(this.#lastPictureUs, ticksToUs(time));
    }
    this.#last.set(stream, decode);
    this.#now = Math.max(this.#now ?? decode, decode);
    this.decodeUs = ticksToUs(decode);
    return ticksToUs(time);
  }

  /** Takes each frame, as only those tell where sound ends. */
  noteFrame({ timeUs, durationUs, trimEndFrames = 0, format }: Frame): void {
    if (durationUs === undefined) return;
    this.#soundEndUs = Math.max(this.#soundEndUs, timeUs + durationUs - (trimEndFrames * 1e6) / format.sampleRate!);
  }

  /** The time for a timestamp that is past every discontinuity known. */
  timeAtEnd(ticks: number): number {
    const offset = this.#jumps.reduce((sum, jump) => sum + jump.ticks, 0);
    return ticksToUs(this.#place(ticks + offset, undefined));
  }

  /** Says that the next timestamp comes from elsewhere in the file. */
  restart(): void {
    this.#jumpCount = this.#offset = 0;
    this.#now = undefined;
    this.#last.clear();
    this.#soundEndUs = this.#lastPictureUs = -Infinity;
  }

  #place(ticks: number, near: number = TICKS_RANGE / 2 - EARLY_TICKS): number {
    return unwrap(ticks - (this.#firstTicks ?? 0), near);
  }

  #isJumpAt(position: number): boolean {
    return this.#jumps[this.#jumpCount - 1]?.position === position;
  }

  #follows(decode: number, last: number | undefined, isMarked: boolean): boolean {
    if (this.#now === undefined) return true;
    const earliest = last === undefined ? this.#now - MAX_GAP_TICKS : last - (isMarked ? 0 : MAX_BACK_TICKS);
    return decode >= earliest && decode <= this.#now + (isMarked ? MAX_MARKED_GAP_TICKS : MAX_GAP_TICKS);
  }

  /** Returns what the jump adds. */
  #addJump(position: number, time: number, delay: number, last: number | undefined): number {
    // Going back to the old times, after one damaged timestamp, must leave sound and picture as they were.
    const undo = unwrap(time - (this.#jumps[this.#jumpCount - 1]?.ticks ?? 0), this.#now!) - time;
    const isReturn = undo !== 0 && this.#follows(time + undo - delay, last, false);
    const endTicks = Math.max(this.#now!, Math.round((this.endUs * TICKS_PER_SECOND) / 1e6));
    const ticks = isReturn ? undo : endTicks - time;
    this.#jumps.splice(this.#jumpCount++, 0, { position, ticks });
    this.#offset += ticks;
    if (this.#jumps.length > MAX_JUMPS && this.#jumpCount > 1) {
      const oldest = this.#jumps.shift()!;
      this.#jumps[0]!.ticks += oldest.ticks;
      this.#jumpCount--;
    }
    this.#onJump?.(position);
    return ticks;
  }
}
