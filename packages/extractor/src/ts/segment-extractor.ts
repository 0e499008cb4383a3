import type { ExtractorOutput, SeekMap } from '../extractor';
import { malformed } from '../io/malformed';
import { Demuxer } from './demuxer';
import { isPlayable } from './stream-types';
import type { ElementaryStream } from './streams/elementary-stream';
import type { Frame } from './streams/frame-reader';
import { areTracksKnown, TrackWriter } from './track-writer';

/** Settings for `createTsSegmentExtractor`. */
export interface TsSegmentOptions {
  /**
   * Gives the time for a presentation timestamp, as it is in the stream: 33 bits at 90 kHz. It is called once for each
   * PES packet that has one, in the order of the input, and before any sample of that packet. It deals with the wrap
   * and with discontinuities, and may be shared by the renditions of one stream. The result need not be whole.
   */
  readonly toTimeUs: (ticks: number, type: 'video' | 'audio' | 'metadata') => number;
}

/**
 * Reads the segments of one rendition in turn, and never asks for other bytes. A track is declared as soon as its format
 * is known, so tracks come in no fixed order: a format's `id` is its PID. Any method may throw a PlaybackError.
 */
export interface TsSegmentExtractor {
  /** Takes the next bytes. They are never written to again. */
  push(bytes: Uint8Array): void;
  /**
   * Ends a segment or part that the next one follows. Gives every sample that is known to be whole, and keeps a frame
   * that may go on. Stops waiting for listed streams that have had no packet.
   */
  endSegment(): void;
  /** Gives all that is held and calls `endTracks` if that is still due, as nothing follows: at the end, a discontinuity or a switch. */
  flush(): void;
  /** Drops what is held, as for a seek or an abandoned load. The program and parameter sets stay known. */
  reset(): void;
}

const NO_SEEKING: SeekMap = {
  durationUs: undefined,
  isSeekable: false,
  getSeekPoints: () => ({ before: { timeUs: 0, position: 0 } }),
};

/** Makes an extractor for transport stream segments, such as those of HLS. */
export function createTsSegmentExtractor(output: ExtractorOutput, options: TsSegmentOptions): TsSegmentExtractor {
  return new SegmentExtractor(output, options);
}

class SegmentExtractor implements TsSegmentExtractor {
  readonly #output: ExtractorOutput;
  readonly #writer: TrackWriter;
  readonly #demuxer: Demuxer;
  #position: number = 0;
  #firstUs: number | undefined;
  #hasEndedTracks: boolean = false;

  constructor(output: ExtractorOutput, { toTimeUs }: TsSegmentOptions) {
    this.#output = output;
    this.#writer = new TrackWriter(output);
    this.#demuxer = new Demuxer(
      {
        timeOf: ({ entry: { format } }, ticks): number =>
          toTimeUs(ticks, format.type === 'video' || format.type === 'audio' ? format.type : 'metadata'),
        streamsChanged: (): void => this.#declareTracks(),
        frame: (stream, frame): void => this.#onFrame(stream, frame),
        warning: (warning): void => output.warning(warning),
      },
      { isEager: true },
    );
    output.seekMap(NO_SEEKING);
  }

  push(bytes: Uint8Array): void {
    this.#position += bytes.length;
    this.#demuxer.push(bytes);
  }

  endSegment(): void {
    this.#demuxer.pause();
    // A stream that has had packets may reach its first keyframe in the next segment.
    const { streams } = this.#demuxer;
    const isAwaited = ({ format, hasPackets, isScrambled }: ElementaryStream): boolean =>
      !format && hasPackets && !isScrambled;
    if (this.#firstUs !== undefined && !streams.some(isAwaited)) this.#endTracks();
  }

  flush(): void {
    this.#demuxer.flush();
    if (!this.#demuxer.program) throw malformed('the transport stream has no program table');
    this.#endTracks();
    this.reset();
  }

  reset(): void {
    this.#demuxer.restartAt(this.#position);
  }

  #declareTracks(): void {
    for (const stream of this.#demuxer.streams) this.#writer.declare(stream);
    if (areTracksKnown(this.#demuxer.streams, 0)) this.#endTracks();
  }

  #onFrame(stream: ElementaryStream, frame: Frame): void {
    this.#writer.write(stream, frame, stream.format!, 0);
    if (this.#hasEndedTracks || !isPlayable(stream.entry)) return;
    this.#firstUs ??= frame.timeUs;
    if (areTracksKnown(this.#demuxer.streams, frame.timeUs - this.#firstUs)) this.#endTracks();
  }

  #endTracks(): void {
    if (!this.#hasEndedTracks) this.#output.endTracks();
    this.#hasEndedTracks = true;
  }
}
