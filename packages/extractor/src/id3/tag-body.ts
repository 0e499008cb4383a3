import type { InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';

const SKIP_BLOCK_BYTES: number = 16 * 1024;

/** Reads the body of a tag in order. If all of it is unsynchronised, counts are of the bytes as they were before. */
export class TagBody {
  readonly #input: InputWindow;
  readonly #end: number;
  readonly #isUnsynchronised: boolean;
  #position: number;
  #lastByte: number = 0;

  constructor(input: InputWindow, range: { start: number; end: number }, isUnsynchronised: boolean) {
    this.#input = input;
    this.#position = range.start;
    this.#end = range.end;
    this.#isUnsynchronised = isUnsynchronised;
  }

  /** The next `count` bytes, or fewer at the end. The caller bounds `count`. */
  *take(count: number): Waiting<Uint8Array> {
    const taken = new Uint8Array(count);
    let filled = 0;
    while (filled < count && this.#position < this.#end) {
      const stored = yield* readUpTo(this.#input, this.#position, Math.min(count - filled, this.#end - this.#position));
      if (stored.length === 0) break;
      const bytes = this.#isUnsynchronised ? resynchronise(stored, this.#lastByte) : stored;
      taken.set(bytes, filled);
      filled += bytes.length;
      this.#position += stored.length;
      this.#lastByte = stored.at(-1)!;
    }
    return taken.subarray(0, filled);
  }

  /** Passes over bytes, without reading them unless unsynchronisation hides how many are stored. */
  *skip(count: number): Waiting<void> {
    if (!this.#isUnsynchronised) this.#position += count;
    for (let left = this.#isUnsynchronised ? count : 0; left > 0; left -= SKIP_BLOCK_BYTES) {
      if ((yield* this.take(Math.min(left, SKIP_BLOCK_BYTES))).length === 0) return;
    }
  }
}

/** Undoes unsynchronisation, which puts a zero after 0xff. */
export function resynchronise(bytes: Uint8Array, byteBefore: number = 0): Uint8Array {
  return bytes.filter((byte, i) => byte !== 0 || (i > 0 ? bytes[i - 1] : byteBefore) !== 0xff);
}
