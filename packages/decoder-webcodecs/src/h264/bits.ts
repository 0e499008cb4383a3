/** Reads bit fields, most significant bit first. A read past the end throws a RangeError. */
export class BitReader {
  readonly #bytes: Uint8Array;
  #position: number;

  constructor(bytes: Uint8Array, position: number = 0) {
    this.#bytes = bytes;
    this.#position = position;
  }

  /** In bits. */
  get position(): number {
    return this.#position;
  }

  read(bitCount: number): number {
    if (this.#position + bitCount > this.#bytes.length * 8) throw new RangeError('the header is cut short');
    let value = 0;
    for (let i = 0; i < bitCount; i++, this.#position++) {
      value = value * 2 + ((this.#bytes[this.#position >>> 3]! >> (7 - (this.#position & 7))) & 1);
    }
    return value;
  }

  readFlag(): boolean {
    return this.read(1) === 1;
  }

  /** Reads an unsigned Exp-Golomb code. A signed one has the same length, so this also passes over those. */
  readGolomb(): number {
    let zeros = 0;
    while (!this.readFlag()) if (++zeros > 32) throw new RangeError('a code is too long');
    return 2 ** zeros - 1 + this.read(zeros);
  }

  skipGolombs(count: number): void {
    for (let i = 0; i < count; i++) this.readGolomb();
  }
}

/** Builds a bit string of up to a known size. */
export class BitWriter {
  readonly #bytes: Uint8Array;
  #position: number = 0;

  constructor(maxByteCount: number) {
    this.#bytes = new Uint8Array(maxByteCount);
  }

  /** What has been written, with zeros to fill the last byte. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, Math.ceil(this.#position / 8));
  }

  /** Writes a field of up to 8 bits. */
  write(value: number, bitCount: number): void {
    const index = this.#position >>> 3;
    const shifted = value << (16 - bitCount - (this.#position & 7));
    this.#bytes[index]! |= shifted >> 8;
    this.#bytes[index + 1] = shifted;
    this.#position += bitCount;
  }

  /** Writes the bits of `source` from `start` up to `end`. */
  copy(source: Uint8Array, start: number, end: number): void {
    for (let position = start; position < end; position += 8) {
      const bitCount = Math.min(8, end - position);
      const pair = (source[position >>> 3]! << 8) | (source[(position >>> 3) + 1] ?? 0);
      this.write(((pair << (position & 7)) & 0xffff) >> (16 - bitCount), bitCount);
    }
  }

  alignWithOnes(): void {
    while (this.#position & 7) this.write(1, 1);
  }
}
