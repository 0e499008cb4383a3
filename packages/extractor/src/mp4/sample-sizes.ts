import { viewOf } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import { fullBoxReader, type Box } from './boxes';

/** An `stsz` or `stz2` box, read where it lies. */
export class SampleSizes {
  readonly count: number;
  /** The size of every sample, if the box has no table. */
  readonly fixedSize: number | undefined;
  readonly #bits: number;
  readonly #table: DataView;

  constructor(box: Box) {
    const reader = fullBoxReader(box);
    const isCompact = box.type === 'stz2';
    this.#bits = isCompact ? reader.skip(3).uint8() : 32;
    if (![4, 8, 16, 32].includes(this.#bits)) throw malformed(`the stz2 box has ${this.#bits}-bit fields`);
    this.fixedSize = (!isCompact && reader.uint32()) || undefined;
    this.count = reader.uint32();
    this.#table = viewOf(reader.bytes(this.fixedSize ? 0 : Math.ceil((this.count * this.#bits) / 8)));
  }

  /** The total size of the samples from `start` up to `end`. */
  sum(start: number, end: number): number {
    if (this.fixedSize) return (end - start) * this.fixedSize;
    const table = this.#table;
    let sum = 0;
    // The usual width has a loop to itself, as it runs over a whole film for the bitrate.
    if (this.#bits === 32) for (let sample = start; sample < end; sample++) sum += table.getUint32(4 * sample);
    else for (let sample = start; sample < end; sample++) sum += this.#compactSizeOf(sample);
    return sum;
  }

  #compactSizeOf(sample: number): number {
    if (this.#bits === 16) return this.#table.getUint16(2 * sample);
    if (this.#bits === 8) return this.#table.getUint8(sample);
    return (this.#table.getUint8(sample >> 1) >> (sample % 2 === 0 ? 4 : 0)) & 0xf;
  }
}
