import { EbmlError } from '@exoweb/webm-parser';

/** A canonical Huffman code: how many codes each length has, and the symbols in the order of their codes. */
interface Code {
  readonly counts: Uint16Array;
  readonly symbols: Uint16Array;
}

const MAX_CODE_BITS: number = 15;
const END_OF_BLOCK: number = 256;
const LAST_LENGTH_SYMBOL: number = 285;
const CODE_LENGTH_ORDER: readonly number[] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const ADLER_MODULUS: number = 65_521;

let fixedCodes: readonly [Code, Code] | undefined;

/**
 * Undoes zlib compression (RFC 1950 and 1951). Throws an EbmlError if the data is damaged or grows past `maxBytes`.
 * It is small and not fast, as what muxers compress is subtitles.
 */
export function inflate(bytes: Uint8Array, maxBytes: number): Uint8Array {
  return new Inflater(bytes, maxBytes).run();
}

class Inflater {
  readonly #input: Uint8Array;
  readonly #maxBytes: number;
  #bitPosition: number = 0;
  #output: Uint8Array = new Uint8Array();
  #length: number = 0;

  constructor(input: Uint8Array, maxBytes: number) {
    this.#input = input;
    this.#maxBytes = maxBytes;
  }

  run(): Uint8Array {
    const header = this.#bits(8) * 256 + this.#bits(8);
    // The method must be deflate, with no preset dictionary.
    if ((header & 0x0f20) !== 0x0800 || header % 31 !== 0) throw damaged();
    for (let isLast = false; !isLast;) {
      isLast = this.#bits(1) === 1;
      const type = this.#bits(2);
      if (type === 3) throw damaged();
      if (type === 0) this.#copyStored();
      else this.#decodeBlock(type === 1 ? (fixedCodes ??= buildFixedCodes()) : this.#readCodes());
    }
    const output = this.#output.slice(0, this.#length);
    let [low, high] = [1, 0];
    for (const byte of output) high = (high + (low = (low + byte) % ADLER_MODULUS)) % ADLER_MODULUS;
    this.#align();
    if ([high, low].some((sum) => this.#bits(8) * 256 + this.#bits(8) !== sum)) throw damaged();
    return output;
  }

  #copyStored(): void {
    this.#align();
    const count = this.#bits(16);
    if (this.#bits(16) !== (count ^ 0xffff)) throw damaged();
    for (let i = 0; i < count; i++) this.#write(this.#bits(8));
  }

  #readCodes(): [Code, Code] {
    const [literalCount, distanceCount, lengthCount] = [this.#bits(5) + 257, this.#bits(5) + 1, this.#bits(4) + 4];
    const lengthLengths = new Uint8Array(CODE_LENGTH_ORDER.length);
    for (const symbol of CODE_LENGTH_ORDER.slice(0, lengthCount)) lengthLengths[symbol] = this.#bits(3);
    const lengthCode = buildCode(lengthLengths);
    const lengths = new Uint8Array(literalCount + distanceCount);
    for (let i = 0; i < lengths.length;) {
      const symbol = this.#symbol(lengthCode);
      // Symbol 16 repeats the length before, and the two after it are runs of zeros.
      const count = symbol < 16 ? 1 : symbol < 18 ? 3 + this.#bits(symbol - 14) : 11 + this.#bits(7);
      lengths.fill(symbol < 16 ? symbol : symbol === 16 ? (lengths[i - 1] ?? 0) : 0, i, (i += count));
    }
    return [buildCode(lengths.subarray(0, literalCount)), buildCode(lengths.subarray(literalCount))];
  }

  #decodeBlock([literals, distances]: readonly [Code, Code]): void {
    for (let symbol; (symbol = this.#symbol(literals)) !== END_OF_BLOCK;) {
      if (symbol < END_OF_BLOCK) {
        this.#write(symbol);
        continue;
      }
      if (symbol > LAST_LENGTH_SYMBOL) throw damaged();
      const count = symbol === LAST_LENGTH_SYMBOL ? 258 : 3 + this.#ranged(symbol - 257, 4);
      const distance = 1 + this.#ranged(this.#symbol(distances), 2);
      if (distance > this.#length) throw damaged();
      for (let i = 0; i < count; i++) this.#write(this.#output[this.#length - distance]!);
    }
  }

  /** After two groups of symbols that stand for themselves, each group takes one more extra bit than the last. */
  #ranged(symbol: number, groupSize: number): number {
    const extraBits = Math.floor(symbol / groupSize) - 1;
    return extraBits <= 0 ? symbol : ((groupSize + (symbol % groupSize)) << extraBits) + this.#bits(extraBits);
  }

  #symbol({ counts, symbols }: Code): number {
    // `rank` is how far the bits so far are past the first code of their length.
    for (let length = 1, rank = 0, shorter = 0; length <= MAX_CODE_BITS; length++) {
      rank = 2 * rank + this.#bits(1);
      const count = counts[length]!;
      if (rank < count) return symbols[shorter + rank]!;
      rank -= count;
      shorter += count;
    }
    throw damaged();
  }

  #bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++, this.#bitPosition++) {
      const byte = this.#input[this.#bitPosition >>> 3];
      if (byte === undefined) throw damaged();
      value |= ((byte >> (this.#bitPosition & 7)) & 1) << i;
    }
    return value;
  }

  #align(): void {
    this.#bitPosition += -this.#bitPosition & 7;
  }

  #write(byte: number): void {
    if (this.#length === this.#output.length) {
      if (this.#length >= this.#maxBytes) {
        throw new EbmlError('too-large', `compressed data grows past ${this.#maxBytes} bytes`);
      }
      const grown = new Uint8Array(Math.min(2 * (this.#length + this.#input.length), this.#maxBytes));
      grown.set(this.#output);
      this.#output = grown;
    }
    this.#output[this.#length++] = byte;
  }
}

function buildCode(lengths: Uint8Array): Code {
  const counts = new Uint16Array(MAX_CODE_BITS + 1);
  for (const length of lengths) if (length > 0) counts[length]!++;
  let total = 0;
  const nextIndexes = counts.map((count) => (total += count) - count);
  const symbols = new Uint16Array(total);
  lengths.forEach((length, symbol) => {
    if (length > 0) symbols[nextIndexes[length]!++] = symbol;
  });
  return { counts, symbols };
}

function buildFixedCodes(): [Code, Code] {
  return [
    buildCode(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)),
    buildCode(new Uint8Array(30).fill(5)),
  ];
}

function damaged(): EbmlError {
  return new EbmlError('invalid-block', 'compressed data is damaged');
}
