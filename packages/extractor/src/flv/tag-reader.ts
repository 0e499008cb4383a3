import type { InputBuffer } from '../io/input-buffer';
import type { Waiting } from '../io/waiting-read';

/** One whole tag. */
export interface Tag {
  readonly position: number;
  /** With the flag that marks encryption. */
  readonly type: number;
  /** The decode time, in all 32 bits. */
  readonly timestampMs: number;
  readonly body: Uint8Array;
  /** How many bytes just before it were not tags. Those passed over to get in step after a move do not count. */
  readonly junkBytes: number;
}

const HEADER_BYTES: number = 11;
const FOOTER_BYTES: number = 4;
/** Audio, video, AMF3 data and AMF0 data. */
const TYPES: readonly number[] = [8, 9, 15, 18];
/** A false header makes the search wait for as much as it states, so only one that is due may state more than this. */
const MAX_FOUND_BYTES: number = 4 * 1024 * 1024;

/** Finds the tags in the input, in order, from any offset. */
export class TagReader {
  readonly #input: InputBuffer;
  #isInStep: boolean = false;
  #isCutShort: boolean = false;

  constructor(input: InputBuffer) {
    this.#input = input;
  }

  /** The offset after the last tag. */
  get position(): number {
    return this.#input.position;
  }

  /** Whether the input ended in the middle of a tag. */
  get isCutShort(): boolean {
    return this.#isCutShort;
  }

  /** Goes on from `position`. `isInStep` says that a tag starts there. */
  moveTo(position: number, isInStep: boolean): void {
    this.#input.moveTo(position);
    this.#isInStep = isInStep;
    this.#isCutShort = false;
  }

  /** Waits for `size` unread bytes, or the end. Returns all that are held. */
  *peek(size: number): Waiting<Uint8Array> {
    while (this.#input.bytes.length < size && !this.#input.isEnded) yield;
    return this.#input.bytes;
  }

  /** The next tag, or `undefined` if there is none before the end. */
  *next(): Waiting<Tag | undefined> {
    const input = this.#input;
    const duePosition = this.#isInStep ? input.position : undefined;
    for (;;) {
      let bytes = yield* this.peek(HEADER_BYTES);
      if (bytes.length < HEADER_BYTES) return undefined;
      const { position } = input;
      const isDue = position === duePosition;
      const size = HEADER_BYTES + readUint24(bytes, 1);
      if (isHeader(bytes, 0) && (isDue || size <= MAX_FOUND_BYTES)) {
        const next = size + FOOTER_BYTES;
        bytes = yield* this.peek(next);
        let isWhole = bytes[size] === size >>> 24 && readUint24(bytes, size + 1) === size % 2 ** 24;
        // Some muxers get the footer wrong.
        if (!isWhole) {
          bytes = yield* this.peek(next + HEADER_BYTES);
          isWhole = bytes.length < next + HEADER_BYTES ? isDue && bytes.length >= size : isHeader(bytes, next);
        }
        if (isDue || isWhole) this.#isCutShort = bytes.length < size;
        if (isWhole) {
          input.consume(Math.min(next, bytes.length));
          this.#isInStep = true;
          const timestampMs = bytes[7]! * 2 ** 24 + readUint24(bytes, 4);
          const junkBytes = position - (duePosition ?? position);
          return { position, type: bytes[0]!, timestampMs, body: bytes.subarray(HEADER_BYTES, size), junkBytes };
        }
      }
      let skipped = 1;
      while (skipped + HEADER_BYTES <= bytes.length && !isHeader(bytes, skipped)) skipped++;
      input.consume(skipped);
    }
  }
}

function isHeader(bytes: Uint8Array, offset: number): boolean {
  return readUint24(bytes, offset + 8) === 0 && TYPES.includes(bytes[offset]! & ~0x20);
}

function readUint24(bytes: Uint8Array, offset: number): number {
  return (bytes[offset]! << 16) | (bytes[offset + 1]! << 8) | bytes[offset + 2]!;
}
