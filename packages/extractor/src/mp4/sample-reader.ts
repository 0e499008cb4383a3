import { MAX_SKIP_BYTES, type InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { detach } from './boxes';
import { Detours, distanceTo, nearestOf } from './detours';
import type { IvBlock } from './encryption';
import { withinBytes, withinLimit } from './limits';
import type { SampleInfo } from './sample-list';

/** One track's samples, and where they go. */
export interface Lane {
  /** Playback waits for `main` lanes only. A `background` lane gives way to the `sparse` ones. */
  readonly priority: 'main' | 'sparse' | 'background';
  /** The next sample is asked for once the last has been written. */
  readonly samples: Generator<SampleInfo, void>;
  /** The time in the period of one of the track's times. */
  toUs(time: number): number;
  write(info: SampleInfo, data: Uint8Array): void;
  /** Called once, after the last sample or at the first one that lies past the end of the input. */
  end(isTruncated: boolean): void;
}

/** A lane that has a sample left. */
export interface OpenLane {
  readonly lane: Lane;
  next: SampleInfo;
  nextUs: number;
  sampleCount: number;
}

/** Where a SampleReader starts, and what it may do. */
export interface SampleReaderOptions {
  /** The offset that the input is at. */
  readonly position: number;
  /** The target of the last seek. */
  readonly targetUs?: number;
  /** Encryption data to pick up on the way. */
  readonly blocks?: readonly IvBlock[];
  /** Keeps strictly to file order, for input that cannot jump. */
  readonly isSequential?: boolean;
}

// One track may always get this far ahead of another: enough to start playing, and more than files interleave by.
const MIN_LEAD_US: number = 2_000_000;
const MAX_LEAD_US: number = 60_000_000;
// Between those it is bytes that count, so light tracks get long runs and heavy ones never starve the rest. The
// allowance doubles with each jump, which keeps the first runs short.
const FIRST_LEAD_BYTES: number = 32 * 1024;
const MAX_LEAD_BYTES: number = 1024 * 1024;

/** Reads the samples of several tracks in file order, except that no track gets far ahead of another. */
export class SampleReader {
  readonly #input: InputWindow;
  readonly #detours: Detours;
  /** Those not yet read, last first. */
  readonly #blocks: IvBlock[];
  #main: OpenLane[] = [];
  #sparse: OpenLane[] = [];
  /** The lane whose next sample is awaited. */
  #current: OpenLane | undefined;
  /** The main lane to go on with. The choice outlasts a detour. */
  #nextMain: OpenLane | undefined;
  #hasStarted: boolean = false;
  /** The end of the last sample. */
  #position: number;
  #furthestPosition: number = 0;
  #leadBytes: number = 0;
  #allowedLeadBytes: number = FIRST_LEAD_BYTES;

  constructor(input: InputWindow, lanes: readonly Lane[], options: SampleReaderOptions) {
    const { position, targetUs = 0, blocks = [], isSequential } = options;
    this.#input = input;
    this.#position = position;
    this.#blocks = blocks.toSorted((a, b) => b.position - a.position);
    for (const lane of lanes) {
      const next = takeNext(lane);
      // With no main lane to give way to, sparse ones are read in file order.
      const group = lane.priority === 'main' && !isSequential ? this.#main : this.#sparse;
      if (next) group.push({ lane, next, nextUs: lane.toUs(next.decodeTime), sampleCount: 0 });
      else lane.end(false);
    }
    this.#detours = new Detours(Math.max(targetUs, this.#reachedUs()));
  }

  /** Writes every sample that the input holds. Returns true when none is left, and false when it waits for input. */
  read(): boolean {
    for (let current; (current = this.#current ??= this.#choose());) {
      const block = this.#blockBefore(current.next);
      const { position, size } = block ?? current.next;
      if (position + size > this.#input.length) {
        this.#close(current, true);
        continue;
      }
      const data = this.#input.read(position, withinLimit(size, 'bytes in a sample'));
      if (!data) return false;
      if (block) {
        block.bytes = detach(data);
      } else {
        current.lane.write(current.next, data);
        this.#advance(current);
      }
    }
    return true;
  }

  /** Encryption data that is to be read first: any that the sample would pass, and then its own. */
  #blockBefore({ position, encryption, index }: SampleInfo): IvBlock | undefined {
    const blocks = this.#blocks;
    for (; blocks.length > 0; blocks.pop()) {
      const block = blocks.at(-1)!;
      if (block.position >= position) break;
      if (!block.bytes) return block;
    }
    const own = encryption?.blockOf(index);
    return own?.bytes ? undefined : own;
  }

  #advance(open: OpenLane): void {
    const { position, size } = open.next;
    this.#position = position + size;
    this.#furthestPosition = Math.max(this.#furthestPosition, this.#position);
    withinBytes(++open.sampleCount, this.#furthestPosition);
    this.#current = undefined;
    if (open === this.#nextMain) {
      this.#leadBytes = this.#reachedUs() < open.nextUs ? this.#leadBytes + size : 0;
      this.#hasStarted = true;
      this.#nextMain = undefined;
    }
    const next = takeNext(open.lane);
    if (!next) return this.#close(open, false);
    open.next = next;
    open.nextUs = open.lane.toUs(next.decodeTime);
  }

  #close(open: OpenLane, isTruncated: boolean): void {
    this.#main = this.#main.filter((other) => other !== open);
    this.#sparse = this.#sparse.filter((other) => other !== open);
    this.#current = undefined;
    if (open === this.#nextMain) this.#nextMain = undefined;
    open.lane.end(isTruncated);
  }

  /** The time up to which every main lane has been read. */
  #reachedUs(): number {
    let reachedUs = Infinity;
    for (const { nextUs } of this.#main) reachedUs = Math.min(reachedUs, nextUs);
    return reachedUs;
  }

  #choose(): OpenLane | undefined {
    if (this.#main.length === 0) return nearestOf(this.#sparse, this.#position);
    const main = (this.#nextMain ??= this.#chooseMain());
    if (this.#sparse.length === 0) return main;
    return this.#detours.choose(this.#sparse, main, this.#position, this.#reachedUs()) ?? main;
  }

  #chooseMain(): OpenLane {
    const position = this.#position;
    if (!this.#hasStarted) return nearestOf(this.#main, 0)!;
    const nearest = nearestOf(this.#main, position)!;
    let earliest = this.#main[0]!;
    for (const open of this.#main) if (open.nextUs < earliest.nextUs) earliest = open;
    if (nearest === earliest || distanceTo(earliest, position) <= MAX_SKIP_BYTES) return nearest;
    const leadUs = nearest.nextUs - earliest.nextUs;
    const isTooFarAhead = leadUs > MAX_LEAD_US || (leadUs > MIN_LEAD_US && this.#leadBytes > this.#allowedLeadBytes);
    // If it takes a jump either way, it may as well go where the samples are needed first.
    if (!isTooFarAhead && distanceTo(nearest, position) <= MAX_SKIP_BYTES) return nearest;
    this.#allowedLeadBytes = Math.min(2 * this.#allowedLeadBytes, MAX_LEAD_BYTES);
    return earliest;
  }
}

// Empty samples stand for dropped frames, and would stop a decoder.
function takeNext({ samples }: Lane): SampleInfo | undefined {
  for (let { value } = samples.next(); value; { value } = samples.next()) {
    if (value.position < 0) throw malformed('a sample lies before the start of the file');
    if (value.size > 0) return value;
  }
  return undefined;
}
