import type { Format, Sample } from '@exoweb/common';
import type { Chunk, ChunkAnswer, ChunkContext, ChunkRequest, ChunkSource } from '@exoweb/exoplayer/streaming';
import type { FakeAdaptiveSample, FakeContent, FakeSegment, FakeStream } from './fake-content';

/** Ways to make the media differ from what its manifest says. */
export interface FakeMediaHooks {
  /** Marks segments as gaps. */
  readonly isGap?: (segment: FakeSegment) => boolean;
  /** Changes the tracks that a segment declares. */
  readonly mapFormats?: (formats: readonly Format[], segment: FakeSegment) => readonly Format[];
  /** Changes a sample, leaves it out, or throws as an extractor would. */
  readonly mapSample?: (sample: FakeAdaptiveSample, format: Format, segment: FakeSegment) => Sample | undefined;
}

/** What a FakeChunkSource needs of its media source. */
export interface FakeOrigin {
  readonly content: FakeContent;
  readonly hooks: FakeMediaHooks;
  readonly locationCount: number;
  readonly partUs: number | undefined;
  /** Where the media is going to end, or `Infinity`. */
  readonly mediaEndUs: number;
  /** What can be had now. */
  getWindow(): { readonly startUs: number; readonly endUs: number; readonly isLive: boolean };
  /** Returns the address at which a segment is served. */
  serve(segment: FakeSegment, byteLength: number): string;
  /** Calls the listener whenever the window moves. Returns a function that stops that. */
  watch(listener: () => void): () => void;
}

/** The chunks of one made-up stream. Each writes its samples in step with its bytes. */
export class FakeChunkSource implements ChunkSource {
  readonly release: () => void;
  readonly #stream: FakeStream;
  readonly #origin: FakeOrigin;
  #location: number = 0;
  #encodingIndex: number = 0;

  constructor(stream: FakeStream, origin: FakeOrigin, onUpdate: () => void) {
    this.#stream = stream;
    this.#origin = origin;
    this.release = origin.watch(onUpdate);
  }

  get availableUntilUs(): number | undefined {
    const { isLive, endUs } = this.#origin.getWindow();
    return isLive ? endUs : undefined;
  }

  getChunk({ encodingIndex, timeUs, previous }: ChunkRequest): ChunkAnswer {
    const { content, hooks, partUs, mediaEndUs } = this.#origin;
    const { segmentUs } = content;
    const window = this.#origin.getWindow();
    if (previous && timeUs >= mediaEndUs) return 'end';
    const index = Math.floor(Math.max(0, Math.min(timeUs, mediaEndUs - 1)) / segmentUs);
    const segmentEndUs = Math.min((index + 1) * segmentUs, mediaEndUs);
    const isSameEncoding = encodingIndex === this.#encodingIndex;
    const startUs = previous && isSameEncoding ? timeUs : index * segmentUs;
    if (startUs < window.startUs) return 'expired';
    // The part that is being encoded can be asked for, as a preload hint can.
    if (partUs ? startUs > window.endUs : segmentEndUs > window.endUs) return 'wait';
    const isInParts = partUs !== undefined && (segmentEndUs > window.endUs || startUs > index * segmentUs);
    const endUs = isInParts ? Math.min(startUs + partUs, segmentEndUs) : segmentEndUs;
    const segment = { streamId: this.#stream.id, encodingIndex, index, startUs, endUs, location: this.#location };
    const chunk: Chunk = { startUs, endUs, isPartial: endUs < segmentEndUs, isPaced: endUs > window.endUs };
    return hooks.isGap?.(segment) ? chunk : { ...chunk, load: (context) => this.#load(segment, context) };
  }

  getKeyframeTimesUs(timeUs: number): readonly number[] {
    return this.#origin.content.getKeyframeTimesUs(this.#encodingIndex, timeUs);
  }

  canFailOver(): boolean {
    return this.#location + 1 < this.#origin.locationCount;
  }

  failOver(): void {
    this.#location++;
  }

  async #load(segment: FakeSegment, context: ChunkContext): Promise<void> {
    const { content, hooks, mediaEndUs } = this.#origin;
    this.#encodingIndex = segment.encodingIndex;
    const stated = [this.#stream.encodings[segment.encodingIndex]!, ...this.#stream.muxedFormats];
    const formats = hooks.mapFormats?.(stated, segment) ?? stated;
    const byteLength = Math.ceil((stated[0]!.bitrate! * (segment.endUs - segment.startUs)) / 8e6);
    const reader = await context.open({ uri: this.#origin.serve(segment, byteLength) }, 'media');
    const output = context.createOutput();
    const tracks = formats.map((format) => {
      const samples = content.createSamples(segment, format, mediaEndUs);
      return { format, samples, output: output.addTrack(format), writtenCount: 0 };
    });
    output.endTracks();
    for (let loadedBytes = 0, bytes = await reader.read(); bytes; bytes = await reader.read()) {
      loadedBytes += bytes.length;
      for (const track of tracks) {
        const count = Math.floor((track.samples.length * loadedBytes) / byteLength);
        for (const sample of track.samples.slice(track.writtenCount, count)) {
          const mapped = hooks.mapSample ? hooks.mapSample(sample, track.format, segment) : sample;
          if (mapped) track.output.sample(mapped);
        }
        track.writtenCount = count;
      }
    }
  }
}
