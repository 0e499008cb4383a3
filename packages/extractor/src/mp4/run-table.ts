import { viewOf } from '../io/byte-reader';
import { countWhile } from './bisect';
import { fullBoxReader, type Box } from './boxes';

/** Finds which of a series of runs holds an item. Going through the items in order costs one step each. */
export class RunIndex {
  /** The first item of each run, and then the count of all items. */
  readonly #starts: Float64Array;
  #lastRun: number = 0;

  constructor(runCount: number, lengthOf: (run: number) => number) {
    const starts = new Float64Array(runCount + 1);
    for (let run = 0; run < runCount; run++) starts[run + 1] = starts[run]! + lengthOf(run);
    this.#starts = starts;
  }

  get itemCount(): number {
    return this.#starts.at(-1)!;
  }

  startOf(run: number): number {
    return this.#starts[run]!;
  }

  /** `item` must be less than `itemCount`. */
  runOf(item: number): number {
    const starts = this.#starts;
    let run = this.#lastRun;
    if (item >= starts[run + 1]!) run++;
    if (!(item >= starts[run]! && item < starts[run + 1]!)) {
      run = countWhile(starts.length, (i) => starts[i]! <= item) - 1;
    }
    return (this.#lastRun = run);
  }
}

/** An `stts` or `ctts` box: runs of samples that share a value. The values are read where they lie. */
export class RunTable {
  readonly runCount: number;
  readonly #entries: DataView;
  readonly #runs: RunIndex;
  #sums: RunIndex | undefined;

  constructor(box: Box) {
    const reader = fullBoxReader(box);
    this.runCount = reader.uint32();
    const entries = (this.#entries = viewOf(reader.bytes(8 * this.runCount)));
    this.#runs = new RunIndex(this.runCount, (run) => entries.getUint32(8 * run));
  }

  get sampleCount(): number {
    return this.#runs.itemCount;
  }

  /** A sample's value, or zero if the table ends before it. */
  valueAt(sample: number): number {
    return sample < this.sampleCount ? this.#valueOf(this.#runs.runOf(sample)) : 0;
  }

  /** The sum of the values of the samples before this one. */
  sumBefore(sample: number): number {
    this.#sums ??= new RunIndex(this.runCount, (run) => this.#entries.getUint32(8 * run) * this.#valueOf(run));
    if (sample >= this.sampleCount) return this.#sums.itemCount;
    const run = this.#runs.runOf(sample);
    return this.#sums.startOf(run) + (sample - this.#runs.startOf(run)) * this.#valueOf(run);
  }

  // Writers put negative values even in the boxes that are specified as unsigned.
  #valueOf(run: number): number {
    return this.#entries.getInt32(8 * run + 4);
  }
}
