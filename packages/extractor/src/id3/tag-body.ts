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

  /** Whether `skip` can pass over bytes without reading them. */
  get canSkip(): boolean {
    return !this.#isUnsynchronised;
  }

  /** The next `count` bytes, or fewer at the end. The caller bounds `count`. */
  *take(count: number): Waiting<Uint8Array> {
    const first = yield* this.#takeStored(count);
    if (first.length === count || !this.#isUnsynchronised) return first;
    // At least half of `count` has come, unless the tag has ended.
    if (2 * first.length + 1 < count) return first;
    const taken = new Uint8Array(count);
    taken.set(first);
    let filled = first.length;
    for (let from = -1; filled < count && from < this.#position;) {
      from = this.#position;
      const bytes = yield* this.#takeStored(count - filled);
      taken.set(bytes, filled);
      filled += bytes.length;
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

  *#takeStored(count: number): Waiting<Uint8Array> {
    const size = Math.min(count, this.#end - this.#position);
    if (size <= 0) return new Uint8Array();
    const stored = yield* readUpTo(this.#input, this.#position, size);
    const bytes = this.#isUnsynchronised ? resynchronise(stored, this.#lastByte) : stored;
    this.#position += stored.length;
    this.#lastByte = stored.at(-1) ?? 0;
    return bytes;
  }
}

/** Undoes unsynchronisation, which puts a zero after 0xff. */
export function resynchronise(bytes: Uint8Array, byteBefore: number = 0): Uint8Array {
  return bytes.filter((byte, i) => byte !== 0 || (i > 0 ? bytes[i - 1] : byteBefore) !== 0xff);
}
