import type { Extractor, ExtractorInput, ExtractorOutput, TrackOutput } from '../extractor';
import { DamageLog } from '../io/damage-log';
import { timeOfFrame } from '../io/frame-time';
import { extractorOf } from '../io/generator-extractor';
import { InputWindow, MAX_SKIP_BYTES } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { readHeader, type Header } from './header';

const SAMPLES_PER_SECOND: number = 25;
const MAX_SAMPLE_BYTES: number = 256 * 1024;

/** Makes an extractor for WAV, in a file or an endless stream. */
export function createWavExtractor(output: ExtractorOutput, { length, lacksRanges }: ExtractorInput): Extractor {
  const input = new InputWindow(length);
  let sound: Sound | undefined;
  function* open(): Waiting<void> {
    const header = yield* readHeader(input);
    const { data, tags } = header;
    // A title is worth two more requests, unless reading will soon get to it anyway.
    const mayHaveTitle = input.length < Infinity && input.length > data.start + data.size + 8;
    const looksAhead = mayHaveTitle && !lacksRanges && data.size > MAX_SKIP_BYTES && tags.metadata.title === undefined;
    if (looksAhead) yield* readTrailingTags(header);
    sound = new Sound(input, output, header, looksAhead);
    yield* sound.readFrom(data.start);
  }
  return extractorOf(input, open(), (position) => {
    if (!sound) throw new Error('the WAV extractor cannot seek before it has given a seek map');
    input.moveTo(position);
    return sound.readFrom(position);
  });
}

function* readTrailingTags({ data, chunks, tags }: Header): Waiting<void> {
  for (let chunk = yield* chunks.after(data); chunk; chunk = yield* chunks.after(chunk)) yield* tags.read(chunk);
}

/** Cuts the data into samples at fixed offsets, so that they do not depend on how it arrives or where it is read from. */
class Sound {
  readonly #input: InputWindow;
  readonly #output: ExtractorOutput;
  readonly #damage: DamageLog;
  readonly #header: Header;
  readonly #track: TrackOutput;
  readonly #sampleBytes: number;
  #hasAllTags: boolean;

  constructor(input: InputWindow, output: ExtractorOutput, header: Header, hasAllTags: boolean) {
    const { format, blockBytes, blocksPerSecond } = header.encoding;
    const blockCount = Math.min(Math.ceil(blocksPerSecond / SAMPLES_PER_SECOND), MAX_SAMPLE_BYTES / blockBytes);
    this.#input = input;
    this.#output = output;
    this.#damage = new DamageLog(output);
    this.#header = header;
    this.#hasAllTags = hasAllTags;
    this.#sampleBytes = Math.floor(blockCount) * blockBytes;
    this.#track = output.addTrack(format);
    output.endTracks();
    this.#writeTags();
    this.#writeSeekMap();
  }

  /** Reads from the start of a sample to the end. */
  *readFrom(position: number): Waiting<void> {
    const { data, encoding } = this.#header;
    const statedEnd = data.start + data.size;
    const knownEnd = this.#end;
    for (;;) {
      const bytes = yield* readUpTo(this.#input, position, Math.min(this.#sampleBytes, statedEnd - position));
      const blocks = bytes.subarray(0, bytes.length - (bytes.length % encoding.blockBytes));
      if (blocks.length === 0) break;
      const timeUs = this.#timeAt(position);
      position += blocks.length;
      const durationUs = this.#timeAt(position) - timeUs;
      this.#track.sample({ timeUs, durationUs, isKeyframe: true, data: encoding.spread?.apply(blocks) ?? blocks });
    }
    if (this.#end !== knownEnd) this.#writeSeekMap();
    if (this.#end < statedEnd) {
      if (statedEnd < Infinity) this.#damage.report('the WAV data ends early; the file may be truncated');
    } else if (!this.#hasAllTags) {
      this.#track.end();
      yield* readTrailingTags(this.#header);
      this.#hasAllTags = true;
      this.#writeTags();
    }
  }

  /** Where the sound ends, or Infinity if that is not known yet. */
  get #end(): number {
    const { start, size } = this.#header.data;
    return Math.min(start + size, this.#input.length);
  }

  #timeAt(position: number): number {
    const { data, encoding } = this.#header;
    return timeOfFrame(Math.floor((position - data.start) / encoding.blockBytes), encoding.blocksPerSecond);
  }

  #writeTags(): void {
    const { metadata } = this.#header.tags;
    if (Object.keys(metadata).length > 0) this.#output.metadata(metadata);
  }

  #writeSeekMap(): void {
    const { data, encoding } = this.#header;
    const { blockBytes, blocksPerSecond } = encoding;
    const end = this.#end;
    this.#output.seekMap({
      durationUs: end < Infinity ? this.#timeAt(end) : undefined,
      isSeekable: end < Infinity,
      getSeekPoints: (timeUs) => {
        const offset = Math.min((timeUs / 1e6) * blocksPerSecond * blockBytes, end - data.start - blockBytes);
        const index = Math.max(0, Math.floor(offset / this.#sampleBytes));
        // Sound can start anywhere in a sample, so any time is a point.
        return { before: { timeUs, position: data.start + index * this.#sampleBytes } };
      },
    });
  }
}
