import type { ExtractorOutput } from '../extractor';
import type { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import type { Waiting } from '../io/waiting-read';
import { FrameReader, type Frame } from './frame-reader';
import type { Opening } from './opening';
import { PRE_ROLL_TICKS, StreamMap, type SeekPlan } from './stream-map';
import { ticksOf } from './timing';
import { TrackWriter } from './track-writer';

/** Damage is reported once for each place, at up to this many places. */
const MAX_WARNINGS: number = 10;
/** A summary's count of bytes may leave out its own frame, which is at most this long. */
const END_SLACK_BYTES: number = 1441;

/** The passes over an opened file: each reads from the start, or from a seek, to the end. */
export class Passes {
  readonly #input: InputWindow;
  readonly #output: ExtractorOutput;
  readonly #opening: Opening;
  readonly #map: StreamMap;
  readonly #writer: TrackWriter;
  readonly #warnings: Set<string> = new Set();

  /** Declares the track and gives the seek map. */
  constructor(input: InputWindow, output: ExtractorOutput, opening: Opening) {
    this.#input = input;
    this.#output = output;
    this.#opening = opening;
    this.#map = new StreamMap(input, opening);
    this.#writer = new TrackWriter(output, opening, this.#map);
  }

  /** Carries on from the opening. */
  fromStart(): Waiting<void> {
    const { reader, frames } = this.#opening;
    return this.#readExactly(reader, [...frames], { ticks: 0, target: 0, isIndexed: true });
  }

  /** Reads what it takes to play from `timeUs`. A plan that proves wrong is ruled out, and the next best is tried. */
  *fromTime(timeUs: number): Waiting<void> {
    const target = this.#opening.timing.toTicks(timeUs);
    for (;;) {
      const plan = this.#map.plan(target);
      const { method, position } = plan;
      const reader = new FrameReader(this.#input, position, this.#opening.frames[0].header, method === 'index');
      if (method === 'index') return yield* this.#readExactly(reader, [], { ...plan, target, isIndexed: true });
      const found = yield* reader.next();
      // Landing in the middle of a frame is not damage.
      const first = found && { ...found, junkBytes: 0 };
      if (method === 'estimate') return yield* this.#readByEstimate(reader, first, plan);
      if (method === 'count-back') {
        if (yield* this.#countBack(reader, first, plan, target)) return;
        this.#map.forgoCountingBack();
      } else if (!first) {
        // Only tags or garbage are left. An empty pass makes the player step back.
        return;
      } else {
        const ticks = this.#map.computeTicks(first);
        if (ticks !== undefined) return yield* this.#readExactly(reader, [first], { ticks, target, isIndexed: false });
      }
    }
  }

  *#readExactly(
    reader: FrameReader,
    ready: Frame[],
    { ticks, target, isIndexed }: { ticks: number; target: number; isIndexed: boolean },
  ): Waiting<void> {
    for (let frame; (frame = ready.shift() ?? (yield* reader.next())); ticks += ticksOf(frame.header)) {
      ticks = isIndexed ? this.#map.add(frame, ticks) : this.#map.timeInStep(frame, ticks);
      this.#checkJunk(frame);
      if (ticks >= target - PRE_ROLL_TICKS) this.#writer.write(frame, ticks);
    }
    if (isIndexed) this.#map.completeIndex();
    this.#writer.finish(ticks);
    this.#checkEnd(reader);
  }

  /** Times the frames by how many come after them. Returns false, having written nothing, if that cannot be trusted. */
  *#countBack(reader: FrameReader, frame: Frame | undefined, plan: SeekPlan, target: number): Waiting<boolean> {
    const end = this.#opening.summary?.end ?? 0;
    const frames: Frame[] = [];
    let ticks = plan.ticks;
    for (; frame; frame = yield* reader.next()) {
      if (frame.position >= end + END_SLACK_BYTES || frame.junkBytes > 0) return false;
      frames.push(frame);
      ticks -= ticksOf(frame.header);
    }
    const last = frames.at(-1);
    const isAtEnd = last && !reader.isCutShort && Math.abs(last.position + last.data.length - end) <= END_SLACK_BYTES;
    if (!isAtEnd || ticks < 0 || ticks > target - PRE_ROLL_TICKS / 4) return false;
    yield* this.#readExactly(reader, frames, { ticks, target, isIndexed: false });
    return true;
  }

  /** The times are off by the estimate's error, so the padding is found by holding back the frames it could be in. */
  *#readByEstimate(reader: FrameReader, frame: Frame | undefined, { ticks }: SeekPlan): Waiting<void> {
    if (!frame) return;
    const { paddingTicks, statedTicks = Infinity } = this.#opening.timing;
    const held: { frame: Frame; ticks: number }[] = [];
    const isWhole = (this.#opening.summary?.end ?? 0) <= this.#input.length && statedTicks < Infinity;
    for (; frame; frame = yield* reader.next()) {
      this.#checkJunk(frame);
      held.push({ frame, ticks });
      ticks += ticksOf(frame.header);
      while (held[0] && ticks - held[0].ticks - ticksOf(held[0].frame.header) >= paddingTicks) {
        const oldest = held.shift()!;
        this.#writer.write(oldest.frame, oldest.ticks, Infinity);
      }
    }
    const paddedEnd = isWhole ? ticks : Infinity;
    for (const last of held) this.#writer.write(last.frame, last.ticks, paddedEnd);
    this.#writer.finish(ticks, paddedEnd);
    this.#checkEnd(reader);
  }

  #checkJunk({ position, junkBytes }: Frame): void {
    if (junkBytes > 0) this.#warn(`skipped ${junkBytes} bytes of damaged MP3 data before offset ${position}`);
  }

  #checkEnd({ isCutShort }: FrameReader): void {
    if (isCutShort) this.#warn('the last MP3 frame is cut short, and is left out; the file may be truncated');
  }

  #warn(description: string): void {
    if (this.#warnings.size >= MAX_WARNINGS || this.#warnings.has(description)) return;
    this.#warnings.add(description);
    this.#output.warning(malformed(description));
  }
}
