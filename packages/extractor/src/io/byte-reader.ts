import { malformed } from './malformed';

/** Reads big-endian fields in order. A read past the end throws `container-malformed`. */
export class ByteReader {
  /** The offset of the next field. */
  position: number = 0;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #name: string;

  /** `name` says in errors what the bytes are, such as `the stsz box`. */
  constructor(bytes: Uint8Array, name: string) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#name = name;
  }

  get bytesLeft(): number {
    return this.#bytes.length - this.position;
  }

  uint8(): number {
    return this.#view.getUint8(this.#take(1));
  }

  uint16(): number {
    return this.#view.getUint16(this.#take(2));
  }

  int16(): number {
    return this.#view.getInt16(this.#take(2));
  }

  uint24(): number {
    return this.uint8() * 0x1_0000 + this.uint16();
  }

  uint32(): number {
    return this.#view.getUint32(this.#take(4));
  }

  int32(): number {
    return this.#view.getInt32(this.#take(4));
  }

  /** Exact up to 2^53. */
  uint64(): number {
    return this.uint32() * 2 ** 32 + this.uint32();
  }

  /** Exact up to 2^53 either side of zero. */
  int64(): number {
    return this.int32() * 2 ** 32 + this.uint32();
  }

  float64(): number {
    return this.#view.getFloat64(this.#take(8));
  }

  /** Reads four bytes as Latin-1 text. */
  fourCc(): string {
    return String.fromCharCode(this.uint8(), this.uint8(), this.uint8(), this.uint8());
  }

  /** Returns a view of the next `count` bytes, or of all that are left. */
  bytes(count: number = this.bytesLeft): Uint8Array {
    return this.#bytes.subarray(this.#take(count), this.position);
  }

  skip(count: number): this {
    this.#take(count);
    return this;
  }

  #take(count: number): number {
    if (count > this.bytesLeft) throw malformed(`${this.#name} is too short for what it declares`);
    this.position += count;
    return this.position - count;
  }
}

/** A DataView of just these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
