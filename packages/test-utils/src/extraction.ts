import { PlaybackError, type Format, type MediaMetadata, type Sample } from '@exoweb/common';
import {
  defaultContainerFormats,
  type ContainerFormat,
  type Continuation,
  type Extractor,
  type ExtractorFactory,
  type ExtractorOutput,
  type SeekMap,
  type TrackOutput,
} from '@exoweb/extractor';

/** How bytes reach an extractor. */
export interface ExtractOptions {
  /** The sizes of the pushed chunks, used in turn and then again. By default a push has all the remaining bytes. */
  readonly chunkSizes?: readonly number[];
  /** Hides the input's length from the extractor. */
  readonly isLengthUnknown?: boolean;
  /** Tells the extractor that jumps are costly. They still work. */
  readonly lacksRanges?: boolean;
  /** The containers to try. `defaultContainerFormats` by default. */
  readonly containerFormats?: readonly ContainerFormat[];
}

/** What an extractor wrote to one track. */
export interface ExtractedTrack {
  /** The format of the first sample. */
  readonly format: Format;
  /** Later formats, each with the index of its first sample. */
  readonly formatChanges: readonly { readonly sampleIndex: number; readonly format: Format }[];
  /** In decode order, with pre-roll and encrypted samples. */
  readonly samples: readonly Sample[];
  /** Whether the extractor called the track's `end`. */
  readonly isEnded: boolean;
}

/** What an extractor wrote. */
export interface ExtractedMedia {
  readonly tracks: readonly ExtractedTrack[];
  /** The latest seek map. */
  readonly seekMap: SeekMap;
  readonly metadata: MediaMetadata;
  readonly warnings: readonly PlaybackError[];
  /** The offsets that the extractor asked to continue from. */
  readonly jumps: readonly number[];
}

/** An extractor that takes in this many times the input's length, or jumps this often, is taken to be in a loop. */
const MAX_PASSES: number = 100;
const MAX_JUMPS: number = 100_000;

/** Finds the container of `bytes` and reads all of it. Rejects with the extractor's PlaybackError, if it throws one. */
export async function extractAll(bytes: Uint8Array, options: ExtractOptions = {}): Promise<ExtractedMedia> {
  return (await Extraction.open(bytes, options)).read();
}

/**
 * Drives one extractor over bytes in memory, as a loader would. It throws a plain Error if the extractor breaks its
 * contract.
 */
export class Extraction {
  readonly #bytes: Uint8Array;
  readonly #chunkSizes: readonly number[];
  readonly #extractor: Extractor;
  readonly #tracks: TrackRecorder[] = [];
  #hasAllTracks: boolean = false;
  #seekMap: SeekMap | undefined;
  #metadata: MediaMetadata = {};
  #warnings: PlaybackError[] = [];
  #jumps: number[] = [];
  #position: number | 'done' = 0;
  #pushCount: number = 0;

  private constructor(bytes: Uint8Array, factory: ExtractorFactory, options: ExtractOptions) {
    this.#bytes = bytes;
    this.#chunkSizes = options.chunkSizes ?? [Infinity];
    this.#extractor = factory(this.#createOutput(), {
      length: options.isLengthUnknown ? undefined : bytes.length,
      lacksRanges: options.lacksRanges,
    });
  }

  /** Finds the container and makes its extractor. Rejects with `container-unsupported` if there is none. */
  static async open(bytes: Uint8Array, options: ExtractOptions = {}): Promise<Extraction> {
    const { containerFormats = defaultContainerFormats, chunkSizes } = options;
    if (chunkSizes && !(Math.min(...chunkSizes) >= 1 && chunkSizes.length > 0)) {
      throw new RangeError('chunkSizes must hold sizes of at least one byte');
    }
    const container = containerFormats.find((candidate) => candidate.sniff(bytes));
    if (!container) {
      const names = containerFormats.map(({ name }) => name).join(', ');
      throw new PlaybackError('container-unsupported', `the data is in none of these containers: ${names}`);
    }
    return new Extraction(bytes, await container.load(), options);
  }

  /**
   * Feeds the extractor until it is done, or `until` holds after a push. Returns what it has written since the last
   * seek.
   */
  read(until?: (media: ExtractedMedia) => boolean): ExtractedMedia {
    let bytesLeft = MAX_PASSES * this.#bytes.length;
    while (this.#position !== 'done') {
      const size = this.#chunkSizes[this.#pushCount++ % this.#chunkSizes.length]!;
      const chunk = this.#bytes.subarray(this.#position, this.#position + size);
      const next: Continuation = chunk.length > 0 ? this.#extractor.push(chunk) : this.#extractor.end();
      if (next === undefined) {
        check(chunk.length > 0, 'asked for more bytes after the end');
        bytesLeft -= chunk.length;
        this.#position += chunk.length;
      } else if (next === 'done') {
        this.#position = next;
      } else {
        check(Number.isInteger(next.position) && next.position >= 0, `asked for offset ${next.position}`);
        this.#jumps.push(next.position);
        this.#position = next.position;
      }
      check(bytesLeft >= 0 && this.#jumps.length <= MAX_JUMPS, 'is reading in a loop');
      if (this.#hasAllTracks && this.#seekMap && until?.(this.#result())) break;
    }
    return this.#result();
  }

  /** Seeks as the player does, and forgets the samples, warnings and jumps so far. Call `read` first, and after. */
  seek(timeUs: number): void {
    const { position } = this.#result().seekMap.getSeekPoints(timeUs).before;
    for (const track of this.#tracks) track.restart();
    this.#warnings = [];
    this.#jumps = [];
    this.#position = position;
    this.#extractor.seek(position, timeUs);
  }

  #result(): ExtractedMedia {
    const seekMap = this.#seekMap;
    check(this.#hasAllTracks && seekMap !== undefined, 'finished without tracks or a seek map');
    const tracks = this.#tracks.map(({ recorded }) => recorded);
    return { tracks, seekMap, metadata: this.#metadata, warnings: this.#warnings, jumps: this.#jumps };
  }

  #createOutput(): ExtractorOutput {
    return {
      addTrack: (format): TrackOutput => {
        const track = new TrackRecorder(format, () => this.#seekMap !== undefined);
        this.#tracks.push(track);
        return track;
      },
      endTracks: () => void (this.#hasAllTracks = true),
      seekMap: (seekMap) => void (this.#seekMap = seekMap),
      metadata: (metadata) => void (this.#metadata = { ...this.#metadata, ...metadata }),
      warning: (warning) => void this.#warnings.push(warning),
    };
  }
}

interface RecordedTrack extends ExtractedTrack {
  format: Format;
  formatChanges: { readonly sampleIndex: number; readonly format: Format }[];
  samples: Sample[];
  isEnded: boolean;
}

class TrackRecorder implements TrackOutput {
  recorded: RecordedTrack;
  readonly #hasSeekMap: () => boolean;

  constructor(format: Format, hasSeekMap: () => boolean) {
    this.recorded = { format, formatChanges: [], samples: [], isEnded: false };
    this.#hasSeekMap = hasSeekMap;
  }

  format(format: Format): void {
    const sampleIndex = this.recorded.samples.length;
    if (sampleIndex === 0) this.recorded.format = format;
    else this.recorded.formatChanges.push({ sampleIndex, format });
  }

  sample(sample: Sample): void {
    check(this.#hasSeekMap(), 'gave a sample before the seek map');
    check(!this.recorded.isEnded, 'gave a sample after the end of its track');
    check(Number.isSafeInteger(sample.timeUs), 'gave a time that is not an integer');
    this.recorded.samples.push(sample);
  }

  end(): void {
    this.recorded.isEnded = true;
  }

  restart(): void {
    const { format } = this.recorded.formatChanges.at(-1) ?? this.recorded;
    this.recorded = { format, formatChanges: [], samples: [], isEnded: false };
  }
}

function check(condition: boolean, fault: string): asserts condition {
  if (!condition) throw new Error(`The extractor ${fault}`);
}
