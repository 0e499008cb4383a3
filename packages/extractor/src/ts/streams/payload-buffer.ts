const FIRST_STORE_BYTES: number = 4096;

/**
 * The payload of one stream, joined. Each byte is copied in once and never overwritten, so frames are views. Offsets
 * count from the first byte of the stream.
 */
export class PayloadBuffer {
  /** Nothing before this offset is needed any more. */
  keepFrom: number = 0;
  readonly #storeBytes: number;
  #store: Uint8Array = new Uint8Array();
  #view: DataView = new DataView(this.#store.buffer);
  /** The offset of the store's first byte. */
  #base: number = 0;
  #filled: number = 0;

  /** Frames share stores that grow to `storeBytes`, or beyond if one frame needs it. */
  constructor(storeBytes: number) {
    this.#storeBytes = storeBytes;
  }

  /** The offset after the last byte. */
  get end(): number {
    return this.#base + this.#filled;
  }

  /** The byte at `offset`, if it is held. */
  at(offset: number): number | undefined {
    return this.#store[offset - this.#base];
  }

  view(start: number, end: number): Uint8Array {
    return this.#store.subarray(start - this.#base, end - this.#base);
  }

  /**
   * Copies bytes in. Returns false if no start code (0, 0, 1) can end among them, as is nearly always so: one that does
   * puts 0, 0 or 0, 1 at an even offset, or its last byte at an edge. Copying by words makes that test nearly free, and
   * needs no subarray.
   */
  append(source: DataView, start: number, end: number): boolean {
    if (this.#filled + end - start > this.#store.length) this.#renew(end - start);
    const view = this.#view;
    let [from, to] = [start, this.#filled];
    let mayHaveCode = end - start < 2 || source.getUint8(start) === 1 || source.getUint8(start + 1) === 1;
    // Taking one from a masked pair of bytes turns it negative only if it is zero, so the loop needs no branch.
    let signs = 0;
    for (; from + 8 <= end; from += 8, to += 8) {
      const a = source.getInt32(from, true);
      const b = source.getInt32(from + 4, true);
      view.setInt32(to, a, true);
      view.setInt32(to + 4, b, true);
      signs |= ((a & 0xfeff) - 1) | (((a >> 16) & 0xfeff) - 1) | ((b & 0xfeff) - 1) | (((b >> 16) & 0xfeff) - 1);
    }
    for (; from < end; from++, to++) {
      const byte = source.getUint8(from);
      view.setUint8(to, byte);
      if (byte === 1) mayHaveCode = true;
    }
    this.#filled = to;
    return mayHaveCode || signs < 0;
  }

  /** The offset of the first start code that starts at or after `from`. */
  findStartCode(from: number): number | undefined {
    const store = this.#store;
    for (let i = from - this.#base + 2; i < this.#filled;) {
      const byte = store[i]!;
      if (byte === 1 && store[i - 1] === 0 && store[i - 2] === 0) return this.#base + i - 2;
      i += byte === 0 ? 1 : 3;
    }
    return undefined;
  }

  #renew(extra: number): void {
    const kept = this.view(this.keepFrom, this.end);
    const usual = Math.min(this.#storeBytes, Math.max(FIRST_STORE_BYTES, 4 * this.#store.length));
    this.#store = new Uint8Array(Math.max(usual, 2 * (kept.length + extra)));
    this.#store.set(kept);
    this.#view = new DataView(this.#store.buffer);
    this.#base = this.keepFrom;
    this.#filled = kept.length;
  }
}
