import type { FlacStreamInfo } from '../codecs/flac';
import type { InputBuffer } from '../io/input-buffer';
import { malformed } from '../io/malformed';
import { follows, MAX_HEADER_BYTES, readFrameHeader, type FrameHeader } from './frame-header';
import { measureFrame } from './frame-length';

/** A whole frame whose checksums are right. */
export interface FlacFrame {
  readonly header: FrameHeader;
  readonly position: number;
  readonly data: Uint8Array;
}

/** Bounds the work on input that is full of false headers. It counts from the last good frame. */
const MAX_WASTED_BYTES: number = 64 * 1024 * 1024;
const CRC_TABLE: Uint16Array = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1_8005 : 0);
  return crc;
});

/** Finds frames, which do not state their length, from any offset. It passes over whatever is not one. */
export class FrameSplitter {
  readonly #input: InputBuffer;
  readonly #info: FlacStreamInfo;
  /** The header at the start of the input, and how far the search for its frame's end has come. */
  #open: { readonly header: FrameHeader; scanned: number; crc: number } | undefined;
  #wastedBytes: number = 0;

  constructor(input: InputBuffer, info: FlacStreamInfo) {
    this.#input = input;
    this.#info = info;
  }

  /** Whether a frame has been found damaged or cut short since the last good one. */
  get hasBrokenFrame(): boolean {
    return this.#wastedBytes > 0;
  }

  /** Says that the input has moved. */
  reset(): void {
    this.#open = undefined;
    this.#wastedBytes = 0;
  }

  /** Consumes the next frame, or returns `undefined` if the input holds no more. */
  next(): FlacFrame | undefined {
    for (;;) {
      const header = this.#open?.header ?? this.#findHeader();
      if (!header) return undefined;
      const length = this.#findEnd(header);
      if (length === undefined) return undefined;
      const { bytes, position } = this.#input;
      this.#open = undefined;
      this.#input.consume(length === 'broken' ? 1 : length);
      if (length === 'broken') continue;
      this.#wastedBytes = 0;
      return { header, position, data: bytes.subarray(0, length) };
    }
  }

  #findHeader(): FrameHeader | undefined {
    const { bytes } = this.#input;
    const limit = this.#decidableBytes;
    for (let at = bytes.indexOf(0xff); at >= 0 && at < limit; at = bytes.indexOf(0xff, at + 1)) {
      const header = readFrameHeader(bytes, at, this.#info);
      if (!header) continue;
      this.#input.consume(at);
      return header;
    }
    this.#input.consume(limit);
    return undefined;
  }

  #findEnd(header: FrameHeader): number | 'broken' | undefined {
    const { bytes, isEnded } = this.#input;
    const info = this.#info;
    // Twice what the sound takes with no compression, which is an encoder's last resort.
    const maxBytes = 1024 + Math.ceil((header.blockFrames * info.channelCount * info.bitsPerSample) / 4);
    const limit = Math.min(maxBytes, this.#decidableBytes);
    const open = (this.#open ??= { header, scanned: 0, crc: 0 });
    let { scanned, crc } = open;
    for (; scanned < limit; scanned++) {
      // The CRC of a frame together with its own CRC is zero.
      if (crc === 0 && scanned > 0) {
        const next = readFrameHeader(bytes, scanned, info);
        if (next && follows(header, next)) return scanned;
      }
      crc = updateCrc(crc, bytes[scanned]!);
    }
    open.scanned = scanned;
    open.crc = crc;
    if (scanned < maxBytes && !isEnded) return undefined;

    const length = measureFrame(bytes.subarray(0, maxBytes), header, info);
    if (length !== undefined && bytes.subarray(0, length).reduce(updateCrc, 0) === 0) return length;
    this.#wastedBytes += scanned;
    if (this.#wastedBytes > MAX_WASTED_BYTES) throw malformed('the FLAC frames are damaged beyond recovery');
    return 'broken';
  }

  /** At how many of the held offsets it is certain whether a header starts. */
  get #decidableBytes(): number {
    const { bytes, isEnded } = this.#input;
    return isEnded ? bytes.length : Math.max(0, bytes.length - MAX_HEADER_BYTES + 1);
  }
}

function updateCrc(crc: number, byte: number): number {
  return ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ byte]!;
}
