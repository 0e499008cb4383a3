import { malformed } from './malformed';

/** Reads bit fields, most significant bit first. A read past the end throws `container-malformed`. */
export class BitReader {
  readonly #bytes: Uint8Array;
  readonly #name: string;
  #position: number = 0;

  /** `name` says in errors what the bytes are, such as `the AAC configuration`. */
  constructor(bytes: Uint8Array, name: string = 'a codec header') {
    this.#bytes = bytes;
    this.#name = name;
  }

  get bitsLeft(): number {
    return this.#bytes.length * 8 - this.#position;
  }

  /** Reads an unsigned field of up to 53 bits. */
  read(bitCount: number): number {
    const start = this.#position;
    this.skip(bitCount);
    let value = 0;
    for (let i = start; i < this.#position; i++) value = value * 2 + ((this.#bytes[i >>> 3]! >> (7 - (i & 7))) & 1);
    return value;
  }

  readFlag(): boolean {
    return this.read(1) === 1;
  }

  /** Reads an unsigned Exp-Golomb code, which may be no greater than `max`. */
  readGolomb(max: number = 0xffff_fffe): number {
    let zeros = 0;
    while (zeros < 32 && !this.readFlag()) zeros++;
    const value = 2 ** zeros - 1 + this.read(zeros);
    if (value > max) throw malformed(`${this.#name} has a field out of range`);
    return value;
  }

  /** Reads a signed Exp-Golomb code. */
  readSignedGolomb(): number {
    const code = this.readGolomb();
    return code % 2 === 1 ? (code + 1) / 2 : 0 - code / 2;
  }

  /** Moves to a byte boundary, and returns a view of the next `count` bytes. */
  readBytes(count: number): Uint8Array {
    this.alignToByte();
    const start = this.#position / 8;
    this.skip(count * 8);
    return this.#bytes.subarray(start, start + count);
  }

  skip(bitCount: number): void {
    if (bitCount > this.bitsLeft) throw malformed(`${this.#name} is cut short`);
    this.#position += bitCount;
  }

  /** Skips what is left of the current byte, if any of it has been read. */
  alignToByte(): void {
    this.#position = Math.ceil(this.#position / 8) * 8;
  }
}
