import type { Format, Sample } from '@exoweb/common';
import type {
  Continuation,
  Extractor,
  ExtractorFactory,
  ExtractorInput,
  ExtractorOutput,
  TrackOutput,
} from '@exoweb/extractor';
import type { Block } from './block-stripper';

/** How far the sound had got when the extractor had been given `offset` bytes. */
interface Mark {
  readonly offset: number;
  readonly timeUs: number;
}

const ICY_FORMAT: Format = { type: 'metadata', codec: 'icy' };
const MAX_MARKS: number = 1024;

/** Wraps an extractor to add a track of ICY blocks, each timed by the sound that it was found in. */
export class TitleTrackExtractor implements Extractor {
  readonly #extractor: Extractor;
  readonly #blocks: Block[];
  #track: TrackOutput | undefined;
  #position: number = 0;
  #endUs: number = -Infinity;
  /** For blocks that turn up after their sound, as those before a handover do. */
  #marks: Mark[] = [];
  #isFirst: boolean = true;

  /** It takes from the front of `blocks`, which may be added to at any time. */
  constructor(createExtractor: ExtractorFactory, output: ExtractorOutput, input: ExtractorInput, blocks: Block[]) {
    this.#blocks = blocks;
    this.#extractor = createExtractor(
      {
        addTrack: (format) => this.#watch(output.addTrack(format)),
        endTracks: () => {
          this.#track ??= output.addTrack(ICY_FORMAT);
          output.endTracks();
        },
        seekMap: (seekMap) => output.seekMap(seekMap),
        metadata: (metadata) => output.metadata(metadata),
        warning: (warning) => output.warning(warning),
      },
      input,
    );
  }

  push(bytes: Uint8Array): Continuation {
    const start = this.#position;
    while (this.#position < start + bytes.length) {
      const blockOffset = this.#blocks.find(({ offset }) => offset > this.#position)?.offset ?? Infinity;
      const part = bytes.subarray(this.#position - start, Math.min(bytes.length, blockOffset - start));
      const next = this.#extractor.push(part);
      this.#position += part.length;
      this.#emitBlocks();
      if (next) return this.#follow(next);
    }
    return undefined;
  }

  end(): Exclude<Continuation, undefined> {
    const next = this.#extractor.end();
    this.#emitBlocks();
    return this.#follow(next);
  }

  seek(position: number, timeUs: number): void {
    this.#position = position;
    this.#extractor.seek(position, timeUs);
  }

  #follow(next: Exclude<Continuation, undefined>): Exclude<Continuation, undefined> {
    if (next !== 'done') this.#position = next.position;
    return next;
  }

  #watch(track: TrackOutput): TrackOutput {
    return {
      format: (format) => track.format(format),
      sample: (sample: Sample): void => {
        if (this.#marks.length === 0) this.#marks.push({ offset: 0, timeUs: sample.timeUs });
        this.#endUs = Math.max(this.#endUs, sample.timeUs + (sample.durationUs ?? 0));
        track.sample(sample);
      },
      end: () => track.end(),
    };
  }

  #emitBlocks(): void {
    if (!this.#track || this.#marks.length === 0) return;
    this.#marks.push({ offset: this.#position, timeUs: this.#endUs });
    if (this.#marks.length > MAX_MARKS) this.#marks.splice(1, MAX_MARKS / 2);
    while (this.#blocks[0] && (this.#isFirst || this.#blocks[0].offset <= this.#position)) {
      const { offset, data } = this.#blocks.shift()!;
      // A connection's first block names what was playing already.
      this.#track.sample({ timeUs: this.#findTimeUs(this.#isFirst ? 0 : offset), isKeyframe: true, data });
      this.#isFirst = false;
    }
  }

  #findTimeUs(offset: number): number {
    const index = this.#marks.findIndex((mark) => mark.offset >= offset);
    const [before, after] = [this.#marks[index - 1], this.#marks[index]!];
    if (!before) return after.timeUs;
    const share = (offset - before.offset) / (after.offset - before.offset);
    return Math.round(before.timeUs + share * (after.timeUs - before.timeUs));
  }
}
