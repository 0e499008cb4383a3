import type { Continuation } from '../extractor';
import { MAX_SKIP_BYTES } from './input-window';

const EMPTY: Uint8Array = new Uint8Array();

/**
 * The unread input in one piece, for containers that are scanned for a sync pattern. Bytes are never overwritten, so
 * views of them stay valid.
 */
export class InputBuffer {
  #store: Uint8Array = EMPTY;
  #bytes: Uint8Array = EMPTY;
  #position: number = 0;
  /** The offset of the next byte that will be pushed. */
  #arrivesAt: number = 0;
  #length: number = Infinity;
  /** Takes the pushes while `readTail` is under way. */
  #detour: InputBuffer | undefined;

  /** A buffer whose input is just `bytes`. */
  static of(bytes: Uint8Array): InputBuffer {
    const buffer = new InputBuffer();
    buffer.push(bytes);
    buffer.end();
    return buffer;
  }

  /** What has arrived and is not consumed. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** The offset of `bytes` in the input. */
  get position(): number {
    return this.#position;
  }

  /** Whether nothing follows `bytes`. */
  get isEnded(): boolean {
    return this.#end >= this.#length;
  }

  push(bytes: Uint8Array): void {
    const target = this.#detour ?? this;
    target.#append(bytes.subarray(Math.max(0, target.#end - this.#arrivesAt)));
    this.#arrivesAt += bytes.length;
  }

  /** Notes that the input ended instead of giving the next bytes. */
  end(): void {
    this.#length = Math.min(this.#length, this.#arrivesAt);
  }

  /** Passes over `count` bytes, which need not have arrived. */
  consume(count: number): void {
    this.#bytes = this.#bytes.subarray(count);
    this.#position += count;
  }

  /** Goes to another offset. `continuation` then asks for it, unless it is held or near. */
  moveTo(position: number): void {
    if (position >= this.#position) return this.consume(position - this.#position);
    this.#bytes = EMPTY;
    this.#position = position;
  }

  /** Drops what is held, because the next bytes come from `position`. */
  restartAt(position: number): void {
    this.#bytes = this.#store = EMPTY;
    this.#position = this.#arrivesAt = position;
    this.#length = Infinity;
    this.#detour = undefined;
  }

  /**
   * Returns the unread input from `start` to its end, or `undefined` until that has arrived. What is held stays held,
   * and the input then goes on after it.
   */
  readTail(start: number): Uint8Array | undefined {
    if (!this.#detour && start <= this.#end) {
      return this.isEnded ? this.#bytes.subarray(Math.max(0, start - this.#position)) : undefined;
    }
    const detour = (this.#detour ??= new InputBuffer());
    if (detour.#position !== start) detour.restartAt(start);
    if (detour.#end < this.#length) return undefined;
    this.#detour = undefined;
    return detour.#bytes;
  }

  /** What the loader must do for the wanted bytes to arrive. The buffer expects that it will. */
  continuation(): Exclude<Continuation, 'done'> {
    const position = (this.#detour ?? this).#end;
    const gap = position - this.#arrivesAt;
    if (gap >= 0 && gap <= (this.#detour ? 0 : MAX_SKIP_BYTES)) return undefined;
    this.#arrivesAt = position;
    return { position };
  }

  get #end(): number {
    return this.#position + this.#bytes.length;
  }

  #append(chunk: Uint8Array): void {
    const held = this.#bytes;
    if (held.length === 0) {
      this.#bytes = chunk;
      this.#store = EMPTY;
      return;
    }
    const size = held.length + chunk.length;
    let offset = held.byteOffset;
    if (held.buffer !== this.#store.buffer || offset + size > this.#store.length) {
      // The spare room keeps a run of small pushes from copying what is held each time.
      this.#store = new Uint8Array(size + held.length);
      this.#store.set(held);
      offset = 0;
    }
    this.#store.set(chunk, offset + held.length);
    this.#bytes = this.#store.subarray(offset, offset + size);
  }
}
