import type { FrameReader } from './frame-reader';

/** Takes the payloads of the packets on one PID. */
export interface PayloadReader {
  /** Whether the last packet surely ended what it was part of, so that nothing is damaged if others were lost. */
  readonly isAtBreak: boolean;
  /** `isPadded` says that the muxer had less to put in the packet than it could hold. */
  payload(view: DataView, start: number, end: number, startsUnit: boolean, isPadded: boolean): void;
  /** The input pauses. Gives what is whole, and keeps what may go on. */
  pause(): void;
  /** Gives what is held, if it may be whole, as nothing follows it. */
  flush(): void;
  /** Drops what is held, as the next packet does not follow it. */
  reset(): void;
}

/** What a PesReader needs of its owner. */
export interface PesHost {
  /** The time for a packet's presentation timestamp. `decodeTicks` is the same if the packet has no other. */
  timeOf(ticks: number, decodeTicks: number): number;
  damage(cause: string): void;
}

const FIXED_HEADER_BYTES: number = 9;
const PADDING_STREAM: number = 0xbe;

/** Takes the headers off the PES packets of one stream (ISO/IEC 13818-1, 2.4.3.6). */
export class PesReader implements PayloadReader {
  readonly #frames: FrameReader;
  readonly #host: PesHost;
  readonly #isVideo: boolean;
  readonly #header: Uint8Array = new Uint8Array(FIXED_HEADER_BYTES + 255);
  #state: 'idle' | 'header' | 'body' = 'idle';
  #headerFilled: number = 0;
  /** As stated. Zero if it is not. */
  #length: number = 0;
  /** How much of the stated length has yet to come. Negative if there is none, or it has been passed. */
  #left: number = -1;
  #wasPadded: boolean = false;

  constructor(frames: FrameReader, host: PesHost, isVideo: boolean) {
    this.#frames = frames;
    this.#host = host;
    this.#isVideo = isVideo;
  }

  get isAtBreak(): boolean {
    return this.#state === 'idle' || (this.#state === 'body' && (this.#left < 0 ? this.#wasPadded : this.#left === 0));
  }

  payload(view: DataView, start: number, end: number, startsUnit: boolean, isPadded: boolean): void {
    if (startsUnit) {
      this.#state = 'header';
      this.#headerFilled = 0;
    }
    if (this.#state === 'header') start = this.#readHeader(view, start, end);
    if (this.#state !== 'body') return;
    this.#wasPadded = isPadded;
    // Some muxers let the length of a large picture overflow, so video is never cut to it.
    if (!this.#isVideo && this.#left >= 0) end = Math.min(end, start + this.#left);
    if (start >= end) return;
    this.#frames.append(view, start, end);
    this.#left = Math.max(-1, this.#left - (end - start));
    if (this.#left === 0) this.#frames.endPes(this.#length);
  }

  pause(): void {
    if (this.isAtBreak) this.#frames.pause();
  }

  flush(): void {
    const isCutShort = this.#isVideo && this.#state === 'body' && this.#left > 0 && !this.#wasPadded;
    if (!isCutShort) this.#frames.flush();
    this.reset();
  }

  reset(): void {
    this.#state = 'idle';
    this.#frames.reset();
  }

  #readHeader(view: DataView, start: number, end: number): number {
    const header = this.#header;
    let at = start;
    // The last of the fixed bytes counts the rest, so a stale value of it is never reached.
    while (this.#headerFilled < FIXED_HEADER_BYTES + header[8]!) {
      if (at >= end) return end;
      header[this.#headerFilled++] = view.getUint8(at++);
    }
    const hasPrefix = header[0] === 0 && header[1] === 0 && header[2] === 1;
    this.#state = 'idle';
    if (hasPrefix && header[3] === PADDING_STREAM) return end;
    if (!hasPrefix || header[6]! >> 6 !== 2) {
      this.flush();
      this.#host.damage('a PES header is not valid');
      return end;
    }
    this.#state = 'body';
    this.#length = (header[4]! << 8) | header[5]!;
    this.#left = Math.max(-1, this.#length + 6 - this.#headerFilled);
    const stampCount = Math.min(Math.max(0, (header[7]! >> 6) - 1), Math.floor(header[8]! / 5));
    const ticks = stampCount > 0 ? readTicks(header, 9) : undefined;
    const timeUs =
      ticks === undefined ? ticks : this.#host.timeOf(ticks, stampCount > 1 ? readTicks(header, 14) : ticks);
    this.#frames.startPes(timeUs);
    return at;
  }
}

function readTicks(bytes: Uint8Array, at: number): number {
  const low = (bytes[at + 1]! << 22) | ((bytes[at + 2]! >> 1) << 15) | (bytes[at + 3]! << 7) | (bytes[at + 4]! >> 1);
  return ((bytes[at]! >> 1) & 7) * 2 ** 30 + low;
}
