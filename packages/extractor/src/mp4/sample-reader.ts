import { MAX_SKIP_BYTES, type InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { withinBytes, withinLimit } from './limits';
import type { SampleInfo } from './sample-list';

/** One track's samples, and where they go. */
export interface Lane {
  readonly samples: Iterator<SampleInfo, void>;
  /** The time in the period of one of the track's times. */
  toUs(time: number): number;
  write(info: SampleInfo, data: Uint8Array): void;
  /** Called once, after the last sample or at the first one that lies past the end of the input. */
  end(isTruncated: boolean): void;
}

interface OpenLane {
  readonly lane: Lane;
  next: SampleInfo;
  nextUs: number;
  sampleCount: number;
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
  #lanes: OpenLane[] = [];
  /** The lane whose next sample is awaited. */
  #current: OpenLane | undefined;
  #previous: OpenLane | undefined;
  /** The end of the last sample. */
  #position: number = 0;
  #furthestPosition: number = 0;
  #leadBytes: number = 0;
  #allowedLeadBytes: number = FIRST_LEAD_BYTES;

  constructor(input: InputWindow, lanes: readonly Lane[]) {
    this.#input = input;
    for (const lane of lanes) {
      const next = takeNext(lane);
      if (next) this.#lanes.push({ lane, next, nextUs: lane.toUs(next.decodeTime), sampleCount: 0 });
      else lane.end(false);
    }
  }

  /** Writes every sample that the input holds. Returns true when none is left, and false when it waits for input. */
  read(): boolean {
    while (this.#lanes.length > 0) {
      const current = (this.#current ??= this.#choose());
      const { position, size } = current.next;
      if (position + size > this.#input.length) {
        this.#close(current, true);
        continue;
      }
      const data = this.#input.read(position, withinLimit(size, 'bytes in a sample'));
      if (!data) return false;
      current.lane.write(current.next, data);
      this.#advance(current);
    }
    return true;
  }

  #advance(open: OpenLane): void {
    const { position, size } = open.next;
    this.#position = position + size;
    this.#furthestPosition = Math.max(this.#furthestPosition, this.#position);
    withinBytes(++open.sampleCount, this.#furthestPosition);
    const isAhead = this.#lanes.some(({ nextUs }) => nextUs < open.nextUs);
    this.#leadBytes = isAhead ? this.#leadBytes + size : 0;
    this.#previous = open;
    this.#current = undefined;
    const next = takeNext(open.lane);
    if (!next) return this.#close(open, false);
    open.next = next;
    open.nextUs = open.lane.toUs(next.decodeTime);
  }

  #close(open: OpenLane, isTruncated: boolean): void {
    this.#lanes = this.#lanes.filter((other) => other !== open);
    this.#current = undefined;
    open.lane.end(isTruncated);
  }

  #choose(): OpenLane {
    let earliest = this.#lanes[0]!;
    let nearest = earliest;
    for (const open of this.#lanes) {
      if (open.nextUs < earliest.nextUs) earliest = open;
      if (this.#distanceTo(open) < this.#distanceTo(nearest)) nearest = open;
    }
    if (nearest === earliest || !this.#previous || this.#distanceTo(earliest) <= MAX_SKIP_BYTES) return nearest;
    const leadUs = nearest.nextUs - earliest.nextUs;
    const isTooFarAhead = leadUs > MAX_LEAD_US || (leadUs > MIN_LEAD_US && this.#leadBytes > this.#allowedLeadBytes);
    // If it takes a jump either way, it may as well go where the samples are needed first.
    if (!isTooFarAhead && this.#distanceTo(nearest) <= MAX_SKIP_BYTES) return nearest;
    this.#allowedLeadBytes = Math.min(2 * this.#allowedLeadBytes, MAX_LEAD_BYTES);
    return earliest;
  }

  /** How many bytes lie before a lane's next sample. One that has been passed counts as further than any ahead. */
  #distanceTo({ next }: OpenLane): number {
    return next.position >= this.#position ? next.position - this.#position : 2 ** 52 + next.position;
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
