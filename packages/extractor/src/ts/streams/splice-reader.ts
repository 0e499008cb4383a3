import type { Format } from '@exoweb/common';
import { SectionReader } from '../sections';
import { ticksToUs } from '../timestamps';
import type { FrameSink } from './frame-reader';
import type { PayloadReader } from './pes-reader';

const FORMAT: Format = { type: 'metadata', codec: 'scte35' };
const SPLICE_TABLE: number = 0xfc;
const MAX_PENDING: number = 64;

/** Gives each SCTE-35 section as a sample. A section has no timestamp, so it takes that of the next sound or picture. */
export class SpliceReader implements PayloadReader {
  readonly isAtBreak: boolean = true;
  readonly #sink: FrameSink;
  readonly #sections: SectionReader;
  readonly #pending: Uint8Array[] = [];
  #last: { readonly timeUs: number; readonly ticks: number } | undefined;

  constructor(sink: FrameSink) {
    this.#sink = sink;
    this.#sections = new SectionReader((section) => {
      if (section[0] === SPLICE_TABLE && this.#pending.length < MAX_PENDING) this.#pending.push(section.slice());
    });
  }

  payload(view: DataView, start: number, end: number, startsUnit: boolean): void {
    this.#sections.payload(view, start, end, startsUnit);
  }

  /** Takes the timestamp of some sound or picture, and the time that it was given. */
  onTimestamp(ticks: number, timeUs: number): void {
    this.#last = { timeUs, ticks };
    this.pause();
  }

  pause(): void {
    if (!this.#last) return;
    const { timeUs, ticks } = this.#last;
    for (const data of this.#pending.splice(0)) {
      this.#sink.frame({ timeUs, documentTimeUs: ticksToUs(ticks), isKeyframe: true, data, format: FORMAT });
    }
  }

  flush(): void {
    this.pause();
    this.reset();
  }

  reset(): void {
    this.#sections.reset();
    this.#pending.length = 0;
    this.#last = undefined;
  }
}
