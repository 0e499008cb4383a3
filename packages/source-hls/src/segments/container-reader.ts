import type { ExtractorOutput } from '@exoweb/extractor';
import type { Piece } from '../chunks/piece';
import type { Anchors, Reader } from '../timestamps/anchors';
import type { SampleTimer } from '../timestamps/sample-timer';

/** What a segment may be in. */
export type ContainerName = 'ts' | 'mp4' | 'packed' | 'webvtt';

/** Reads chunks that follow one another in one playlist. Any method may throw a PlaybackError. */
export interface ContainerReader {
  begin?(piece: Piece): void;
  push(bytes: Uint8Array): void;
  /** Ends a chunk, and keeps what may go on in the next. */
  end(signal: AbortSignal): Promise<void> | void;
  /** Gives all that is held, as nothing follows. */
  flush?(): void;
}

/** What a ContainerReader works with. */
export interface ContainerReaderOptions {
  /** Takes samples with the times of their timestamps, and passes them through `timer`. */
  readonly output: ExtractorOutput;
  readonly timer: SampleTimer;
  readonly anchors: Anchors;
  readonly reader: Reader;
  /** The EXT-X-MAP, in the clear. */
  readonly initialization: Uint8Array | undefined;
}

/** Makes the reader of one container. */
export type ContainerReaderFactory = (options: ContainerReaderOptions) => ContainerReader;
