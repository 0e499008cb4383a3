import type { PlaybackError } from '@exoweb/common';
import {
  EbmlError,
  EbmlReader,
  MasterElement,
  MatroskaId as Id,
  readUint,
  type ElementAction,
  type ElementHeader,
} from '@exoweb/webm-parser';
import type { Continuation, Extractor, ExtractorOutput, TrackOutput } from '../extractor';
import { malformed } from '../io/malformed';
import type { Origin } from './opening';
import { checkDocumentType, DEFAULT_INFO, readSegmentInfo } from './segment-info';
import { readStoredBlock, type Cluster } from './stored-block';
import { readTracks, type TrackList } from './track-entry';
import { TrackReader } from './track-reader';

/** Settings for `createMatroskaSegmentExtractor`. */
export interface MatroskaSegmentOptions {
  /** Turns one of the media's own times into the time of its sample. It must return an integer. By default times stay as they are. */
  readonly mapTimeUs?: (mediaTimeUs: number) => number;
}

/**
 * Makes an extractor for the segments of an adaptive stream: an initialization segment, then whole Clusters in any
 * order. It never asks for an offset and gives no seek map. Call `end` after each segment, which throws
 * `container-malformed` if that was cut short, and `seek`, whose arguments it ignores, before one that does not follow
 * the last. Another initialization segment gives new formats to the tracks, matched by their type and their order within it.
 */
export function createMatroskaSegmentExtractor(
  output: ExtractorOutput,
  options: MatroskaSegmentOptions = {},
): Extractor {
  return new SegmentExtractor(output, options);
}

const MEDIA_ORIGIN: Origin = { ticks: 0, videoShiftUs: 0, primingUs: 0 };
/** Stands for the Segment, whose own size says nothing of how many of its Clusters will be pushed. */
const ENDLESS_SEGMENT: ElementHeader = { id: Id.Segment, position: 0, dataPosition: 0, size: undefined };

class SegmentExtractor implements Extractor {
  readonly #output: ExtractorOutput;
  readonly #mapTimeUs: MatroskaSegmentOptions['mapTimeUs'];
  readonly #reader: EbmlReader;
  /** By type and number within the type, which is what the tracks of two initialization segments have in common. */
  readonly #known: Map<string, TrackOutput> = new Map();
  /** Of each entry of `#tracks`. */
  #outputs: readonly TrackOutput[] = [];
  #tickUs: number = DEFAULT_INFO.tickUs;
  #tracks: TrackList | undefined;
  /** Made for the first block, as Info may follow Tracks. */
  #readers: ReadonlyMap<number, TrackReader> | undefined;
  #clusterHeader: ElementHeader | undefined;
  #cluster: Cluster | undefined;
  #hasRestarted: boolean = false;

  constructor(output: ExtractorOutput, { mapTimeUs }: MatroskaSegmentOptions) {
    this.#output = output;
    this.#mapTimeUs = mapTimeUs;
    this.#reader = new EbmlReader({
      start: (element): ElementAction => this.#onStart(element),
      data: (element, data): void => this.#onData(element, data),
    });
  }

  push(bytes: Uint8Array): Continuation {
    const start = this.#reader.position;
    // A restart at a Segment's header drops the rest of the push.
    do {
      this.#hasRestarted = false;
      this.#guard(() => this.#reader.push(bytes.subarray(this.#reader.position - start)));
    } while (this.#hasRestarted);
    return undefined;
  }

  end(): 'done' {
    this.#guard(() => this.#reader.end());
    this.#restart(0);
    return 'done';
  }

  seek(): void {
    this.#restart(0);
    for (const track of this.#readers?.values() ?? []) track.reset();
  }

  #restart(position: number): void {
    this.#reader.restart(position, [ENDLESS_SEGMENT]);
    this.#cluster = this.#clusterHeader = undefined;
    this.#hasRestarted = true;
  }

  #onStart(element: ElementHeader): ElementAction {
    switch (element.id) {
      case Id.SimpleBlock:
      case Id.BlockGroup:
      case Id.Timestamp:
      case Id.EBML:
      case Id.Info:
      case Id.Tracks:
        return 'read';
      case Id.Cluster:
        this.#clusterHeader = element;
        this.#cluster = undefined;
        return 'enter';
      case Id.Segment:
        this.#restart(element.dataPosition);
    }
    return 'skip';
  }

  #onData(element: ElementHeader, data: Uint8Array): void {
    const { id } = element;
    if (id === Id.SimpleBlock || id === Id.BlockGroup) this.#onBlock(element, data);
    else if (id === Id.Timestamp)
      this.#cluster = this.#clusterHeader && { ...this.#clusterHeader, ticks: readUint(data) };
    else if (id === Id.EBML) checkDocumentType(new MasterElement(data));
    else if (id === Id.Info) this.#tickUs = readSegmentInfo(new MasterElement(data)).tickUs;
    else this.#onTracks(readTracks(new MasterElement(data), (warning: PlaybackError) => this.#output.warning(warning)));
  }

  #onTracks(tracks: TrackList): void {
    const isFirst = !this.#tracks;
    this.#tracks = tracks;
    this.#readers = undefined;
    this.#outputs = tracks.entries.map(({ format }, i) => {
      const key = `${format.type} ${tracks.entries.slice(0, i).filter((other) => other.format.type === format.type).length}`;
      const known = this.#known.get(key);
      known?.format(format);
      const output = known ?? this.#output.addTrack(format);
      this.#known.set(key, output);
      return output;
    });
    if (isFirst) this.#output.endTracks();
  }

  #onBlock(element: ElementHeader, data: Uint8Array): void {
    if (!this.#tracks) throw malformed('a WebM segment comes before its initialization segment');
    if (!this.#cluster) throw new EbmlError('invalid-block', 'a block comes before the Timestamp of its Cluster');
    const block = readStoredBlock(element, data, this.#cluster);
    const track = (this.#readers ??= this.#createReaders(this.#tracks)).get(block.trackNumber);
    for (const sample of track?.read(block) ?? []) {
      track?.output.sample(this.#mapTimeUs ? { ...sample, timeUs: this.#mapTimeUs(sample.timeUs) } : sample);
    }
  }

  #createReaders({ entries }: TrackList): Map<number, TrackReader> {
    // Counting frames from zero gives a sample the same time whichever segment came first.
    const options = { tickUs: this.#tickUs, origin: MEDIA_ORIGIN, hasFormat: false, anchorUs: 0 };
    return new Map(
      entries.map((entry, i) => [entry.number, new TrackReader(entry, { ...options, output: this.#outputs[i]! })]),
    );
  }

  #guard(read: () => void): void {
    try {
      read();
    } catch (error) {
      throw error instanceof EbmlError ? malformed(`a WebM segment is damaged: ${error.message}`) : error;
    }
  }
}
