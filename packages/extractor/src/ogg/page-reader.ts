import { viewOf } from '../io/byte-reader';
import type { InputBuffer } from '../io/input-buffer';
import { hasMagic } from '../io/magic';
import { malformed } from '../io/malformed';

/** A page of RFC 3533, section 6, whose CRC is right. */
export interface Page {
  readonly position: number;
  /** Which logical stream it belongs to. */
  readonly serial: number;
  readonly sequence: number;
  /** For audio, the count of frames at the end of the last packet that ends on the page. Absent if none does. */
  readonly granule: number | undefined;
  /** Whether it starts in the middle of a packet. */
  readonly isContinued: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly lacing: Uint8Array;
  readonly body: Uint8Array;
}

const HEADER_BYTES: number = 27;
const CRC_OFFSET: number = 22;

/** No page is longer. */
export const MAX_PAGE_BYTES: number = HEADER_BYTES + 255 + 255 * 255;

/** Bounds the work on input that is full of false headers. It counts from the last good page. */
const MAX_WASTED_BYTES: number = 64 * 1024 * 1024;
/** Seven years at 48 kHz, and still a safe integer of microseconds at 8 kHz. */
const MAX_GRANULE: number = 1e13;
const CRC_TABLE: Int32Array = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  return crc;
});

/** Finds pages from any offset. It passes over whatever is not one. */
export class PageReader {
  readonly #input: InputBuffer;
  #wastedBytes: number = 0;
  #pageEnd: number = 0;

  constructor(input: InputBuffer) {
    this.#input = input;
  }

  /** The offset after the last page that was returned. */
  get pageEnd(): number {
    return this.#pageEnd;
  }

  /** Consumes the next page, or returns `undefined` if the input holds no more. */
  next(): Page | undefined {
    for (const input = this.#input; ; input.consume(1)) {
      const start = input.bytes.indexOf(0x4f);
      input.consume(start < 0 ? input.bytes.length : start);
      const { bytes, position } = input;
      if (start < 0) return undefined;
      if (hasMagic(bytes, 'OggS\0') === false) continue;
      const bodyOffset = HEADER_BYTES + (bytes[HEADER_BYTES - 1] ?? 0);
      const lacing = bytes.subarray(HEADER_BYTES, bodyOffset);
      const size = lacing.reduce((sum, value) => sum + value, bodyOffset);
      if (size > bytes.length) {
        if (input.isEnded) continue;
        return undefined;
      }
      const view = viewOf(bytes);
      if (crcOf(bytes, size) !== view.getInt32(CRC_OFFSET, true)) {
        this.#wastedBytes += size;
        if (this.#wastedBytes > MAX_WASTED_BYTES) throw malformed('the Ogg pages are damaged beyond recovery');
        continue;
      }
      this.#wastedBytes = 0;
      this.#pageEnd = position + size;
      input.consume(size);
      const flags = bytes[5]!;
      const granule = view.getInt32(10, true) * 2 ** 32 + view.getUint32(6, true);
      return {
        position,
        serial: view.getUint32(14, true),
        sequence: view.getUint32(18, true),
        granule: granule >= 0 && granule <= MAX_GRANULE ? granule : undefined,
        isContinued: (flags & 1) !== 0,
        isFirst: (flags & 2) !== 0,
        isLast: (flags & 4) !== 0,
        lacing,
        body: bytes.subarray(bodyOffset, size),
      };
    }
  }
}

function crcOf(bytes: Uint8Array, size: number): number {
  let crc = 0;
  for (let i = 0; i < size; i++) {
    const byte = i >= CRC_OFFSET + 4 || i < CRC_OFFSET ? bytes[i]! : 0;
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte]!;
  }
  return crc;
}
