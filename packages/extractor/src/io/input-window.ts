import type { Continuation } from '../extractor';

/** Up to this many unwanted bytes are read and dropped, which costs less than a new request. */
export const MAX_SKIP_BYTES: number = 256 * 1024;

/**
 * Lets an extractor read by file offset from input that is pushed to it. It holds the pushed chunks that the waiting
 * read needs and no more, and allocates only for bytes that have arrived.
 */
export class InputWindow {
  #length: number;
  #chunks: Uint8Array[] = [];
  #start: number = 0;
  #end: number = 0;
  #wanted: number = 0;

  constructor(length: number | undefined) {
    this.#length = length ?? Infinity;
  }

  /** The input has no bytes from here on. Infinity until that is known. */
  get length(): number {
    return this.#length;
  }

  push(bytes: Uint8Array): void {
    this.#chunks.push(bytes);
    this.#end += bytes.length;
  }

  /** Notes that the input ended instead of giving the next bytes. */
  end(): void {
    this.#length = Math.min(this.#length, this.#end);
  }

  /** Drops what is held, because the next bytes come from `position`. */
  moveTo(position: number): void {
    this.#chunks = [];
    this.#start = this.#end = this.#wanted = position;
  }

  /**
   * Returns the bytes, as a view if one buffer holds them. If they are not all here it returns `undefined`: give the
   * loader `continuation()`, and repeat the read after the next push.
   */
  read(position: number, size: number): Uint8Array | undefined {
    this.#wanted = position;
    if (position < this.#start) return undefined;
    // The last chunk stays, as it may serve a jump back.
    while (this.#chunks.length > 1 && this.#start + this.#chunks[0]!.length <= position) {
      this.#start += this.#chunks.shift()!.length;
    }
    if (position + size > this.#end) return undefined;
    const offset = position - this.#start;
    const first = (this.#chunks[0] ?? new Uint8Array()).subarray(offset, offset + size);
    if (first.length === size) return first;
    if (this.#isOneRun(offset + size)) return new Uint8Array(first.buffer, first.byteOffset, size);
    const joined = new Uint8Array(size);
    joined.set(first);
    for (let i = 1, filled = first.length; filled < size; filled += this.#chunks[i++]!.length) {
      joined.set(this.#chunks[i]!.subarray(0, size - filled), filled);
    }
    return joined;
  }

  /** What the loader must do for the last read to succeed. The window expects that it will. */
  continuation(): Exclude<Continuation, 'done'> {
    const position = this.#wanted;
    if (position >= this.#start && position <= this.#end + MAX_SKIP_BYTES) return undefined;
    this.moveTo(position);
    return { position };
  }

  // A loader that cuts what it receives into several pushes gives chunks that follow each other in one buffer.
  #isOneRun(size: number): boolean {
    const { buffer, byteOffset } = this.#chunks[0]!;
    for (let i = 0, covered = 0; covered < size; covered += this.#chunks[i++]!.length) {
      const chunk = this.#chunks[i]!;
      if (chunk.buffer !== buffer || chunk.byteOffset !== byteOffset + covered) return false;
    }
    return true;
  }
}
