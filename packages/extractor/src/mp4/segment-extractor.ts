import type { Format } from '@exoweb/common';
import type { Extractor, ExtractorOutput, TrackOutput } from '../extractor';
import { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { earliestTimeUs, EventWriter } from './event-writer';
import { readFragment, type DecodeTimes, type MovieFragment } from './fragment';
import { withinBytes, withinLimit } from './limits';
import { readMovie, type Movie, type Track } from './movie';
import { SampleReader, type Lane } from './sample-reader';
import { usToTicks } from './ticks';
import { readTopLevelBox, type TopLevelBox } from './top-level-boxes';
import { TrackTiming } from './track-timing';
import { TrackWriter } from './track-writer';

/** An initialization segment, parsed. It never changes, so any number of extractors may share it. */
export interface Mp4Initialization {
  /** The first format of each track. */
  readonly formats: readonly Format[];
}

/** Settings for `createMp4SegmentExtractor`. */
export interface Mp4SegmentOptions {
  /** From `parseMp4Initialization`. Without it, an initialization segment must be the first to be pushed. */
  readonly initialization?: Mp4Initialization;
  /**
   * Gives a sample's time for its time in the media, which has the edit list applied and is not moved to zero. It is
   * called once for each sample and event, in the order that they are written. By default times stay as they are.
   */
  readonly mapTimeUs?: (mediaTimeUs: number) => number;
  /** Taken from every time that the media states, for one whose times are too large to be exact in microseconds. */
  readonly originSeconds?: bigint;
}

/** Times from here on are kept small enough to be exact by counting from a day before. */
const LARGE_TICKS: bigint = 2n ** 52n;
const DAY_SECONDS: number = 86_400;

const movies: WeakMap<Mp4Initialization, Movie> = new WeakMap();

/** Parses a whole initialization segment. Throws a PlaybackError if it is damaged or has no track that can be read. */
export function parseMp4Initialization(bytes: Uint8Array): Mp4Initialization {
  const input = new InputWindow(bytes.length);
  input.push(bytes);
  for (let box = readTopLevelBox(input, 0); typeof box === 'object'; box = readTopLevelBox(input, box.end)) {
    if (box.type !== 'moov') continue;
    const movie = readMovie(box.body);
    const initialization = { formats: movie.tracks.map(({ descriptions }) => descriptions[0]!.format) };
    movies.set(initialization, movie);
    return initialization;
  }
  throw malformed('the initialization segment has no complete moov box');
}

/**
 * Makes an extractor of the segments of a stream, in any order. It never asks for a jump, and gives each sample as soon
 * as it is whole. `end` ends one segment, after which the next may be pushed. `seek` drops a part-read segment, and
 * gives the next one's offset in its resource and its start in the media, for fragments that do not state them. Tracks
 * are declared when the initialization segment is known, and a later one changes their formats.
 */
export function createMp4SegmentExtractor(output: ExtractorOutput, options: Mp4SegmentOptions = {}): Extractor {
  return new SegmentExtractor(output, options);
}

/** Input that cannot go back. */
class ForwardInput extends InputWindow {
  #floor: number;

  constructor(position: number) {
    super(undefined);
    this.#floor = position;
    this.moveTo(position);
  }

  override read(position: number, size: number): Uint8Array | undefined {
    if (position < this.#floor) throw malformed('the segment refers to data that comes before its place');
    return super.read((this.#floor = position), size);
  }
}

class SegmentExtractor implements Extractor {
  readonly #output: ExtractorOutput;
  readonly #mapTimeUs: (mediaTimeUs: number) => number;
  readonly #originSeconds: bigint;
  readonly #eventWriter: EventWriter;
  /** By type and number within the type, which is what the tracks of two initialization segments have in common. */
  readonly #trackOutputs: Map<string, TrackOutput> = new Map();
  #movie: Movie | undefined;
  #writers: ReadonlyMap<Track, TrackWriter> = new Map();
  #times: DecodeTimes = new Map();
  /** What is left out of each track's times. */
  readonly #epochsUs: Map<Track, number> = new Map();
  /** The start that `seek` gave, until a fragment has used it. */
  #seekUs: number | undefined;

  #input: ForwardInput = new ForwardInput(0);
  #position: number = 0;
  #sampleCount: number = 0;
  #isCut: boolean = false;
  #segmentStartUs: number | undefined;
  #events: TopLevelBox[] = [];
  /** A fragment that waits for its `mdat` box. */
  #pending: MovieFragment | undefined;
  #samples: SampleReader | undefined;

  constructor(output: ExtractorOutput, options: Mp4SegmentOptions) {
    const { initialization, mapTimeUs = (timeUs): number => timeUs, originSeconds = 0n } = options;
    this.#originSeconds = originSeconds;
    this.#output = output;
    this.#mapTimeUs = mapTimeUs;
    this.#eventWriter = new EventWriter({
      warning: (warning): void => output.warning(warning),
      addTrack: (format): TrackOutput => this.#mapped(output.addTrack(format)),
    });
    if (!initialization) return;
    const movie = movies.get(initialization);
    if (!movie) throw new TypeError('initialization must come from parseMp4Initialization');
    this.#declare(movie);
  }

  push(bytes: Uint8Array): undefined {
    this.#input.push(bytes);
    this.#read();
  }

  end(): 'done' {
    this.#input.end();
    this.#read();
    if (!this.#movie) throw malformed('the initialization segment has no complete moov box');
    if (this.#isCut || this.#pending) this.#output.warning(malformed('an MP4 segment is cut short'));
    if (this.#segmentStartUs !== undefined) this.#writeEvents(this.#segmentStartUs);
    this.#startSegment(0);
    return 'done';
  }

  seek(position: number, timeUs: number): void {
    this.#startSegment(position);
    this.#seekUs = timeUs;
  }

  #startSegment(position: number): void {
    this.#input = new ForwardInput(position);
    this.#position = position;
    this.#sampleCount = 0;
    this.#isCut = false;
    this.#events = [];
    this.#segmentStartUs = this.#pending = this.#samples = undefined;
  }

  #read(): void {
    while (this.#samples?.read() ?? true) {
      this.#samples = undefined;
      const box = readTopLevelBox(this.#input, this.#position);
      if (box === 'junk') throw malformed(`an MP4 segment is damaged at byte ${this.#position}`);
      this.#isCut ||= box === 'truncated';
      if (typeof box !== 'object') return;
      this.#position = box.end;
      if (box.type === 'moov') this.#declare(readMovie(box.body));
      else if (box.type === 'moof') this.#takeFragment(box);
      else if (box.type === 'emsg') withinLimit(this.#events.push(box), 'boxes in one box');
      else if (box.type === 'mdat' && this.#pending) this.#startSamples(this.#pending, box.position);
    }
  }

  #declare(movie: Movie): void {
    const output = this.#output;
    const isFirst = !this.#movie;
    this.#movie = movie;
    this.#times = new Map();
    this.#epochsUs.clear();
    this.#pending = undefined;
    for (const warning of movie.warnings) output.warning(warning);
    this.#writers = new Map(
      movie.tracks.map((track) => {
        const key = `${track.type} ${movie.tracks.filter(({ type }) => type === track.type).indexOf(track)}`;
        const addTrack = (format: Format): TrackOutput => {
          const known = this.#trackOutputs.get(key);
          if (known) known.format(format);
          else this.#trackOutputs.set(key, output.addTrack(format));
          return this.#mapped(this.#trackOutputs.get(key)!, track);
        };
        const timing = new TrackTiming(track, { originUs: 0, end: Infinity, durationUs: undefined });
        return [track, new TrackWriter({ addTrack }, track, timing, undefined)];
      }),
    );
    if (!isFirst) return;
    output.endTracks();
    output.seekMap({
      durationUs: undefined,
      isSeekable: false,
      getSeekPoints: () => ({ before: { timeUs: 0, position: 0 } }),
    });
  }

  #mapped(output: TrackOutput, track?: Track): TrackOutput {
    return {
      format: (format) => output.format(format),
      end: () => output.end(),
      sample: (sample): void => {
        const epochUs = (track && this.#epochsUs.get(track)) ?? 0;
        const { timeUs, documentTimeUs } = sample;
        if (!Number.isSafeInteger(timeUs + epochUs)) throw malformed('an MP4 segment has a sample time out of range');
        output.sample({
          ...sample,
          timeUs: this.#mapTimeUs(timeUs + epochUs),
          ...(documentTimeUs !== undefined && {
            documentTimeUs: documentTimeUs + epochUs + 1e6 * Number(this.#originSeconds),
          }),
        });
      },
    };
  }

  #takeFragment(moof: TopLevelBox): void {
    const movie = this.#movie;
    if (!movie) throw malformed('an MP4 media segment comes before its initialization segment');
    if (this.#pending) throw malformed('a moof box of an MP4 segment has no mdat box');
    if (this.#seekUs !== undefined) this.#startTimesAt(movie, this.#seekUs);
    this.#seekUs = undefined;
    const timed = new Set<Track>();
    const toTicks = (stated: bigint, track: Track): number => {
      const timescale = BigInt(track.timescale);
      const time = stated - this.#originSeconds * timescale;
      if (!timed.has(track)) this.#setEpoch(track, time < LARGE_TICKS ? 0 : Number(time / timescale) - DAY_SECONDS);
      timed.add(track);
      return Number(time - BigInt(Math.round(this.#epochsUs.get(track)! / 1e6)) * timescale);
    };
    const fragment = readFragment(moof, { movie, startTimes: this.#times, toTicks });
    this.#times = fragment.endTimes;
    if (fragment.lists.size === 0) return;
    withinBytes(this.#sampleCount, moof.position);
    this.#sampleCount += fragment.sampleCount;
    this.#pending = fragment;
    this.#segmentStartUs ??= earliestTimeUs(fragment, this.#epochsUs);
    this.#writeEvents(this.#segmentStartUs);
  }

  #startTimesAt({ tracks }: Movie, timeUs: number): void {
    this.#times = new Map(
      tracks.map((track) => {
        const { timescale, edit } = track;
        const seconds = (timeUs / 1e6) * timescale < LARGE_TICKS ? 0 : Math.floor(timeUs / 1e6) - DAY_SECONDS;
        this.#setEpoch(track, seconds);
        // The start of the media is where its first sample is decoded, even if an edit hides that sample.
        return [track, timeUs > 0 ? usToTicks(timeUs - 1e6 * seconds, timescale) + edit.start - edit.delay : 0];
      }),
    );
  }

  #setEpoch(track: Track, seconds: number): void {
    this.#epochsUs.set(track, 1e6 * seconds);
  }

  #writeEvents(segmentStartUs: number): void {
    this.#eventWriter.write(this.#events.splice(0), segmentStartUs, 0, this.#originSeconds);
  }

  #startSamples({ lists, systems = [], blocks }: MovieFragment, position: number): void {
    const lanes = [...lists].map(([track, list]): Lane => {
      const writer = this.#writers.get(track)!;
      writer.setSystems(systems);
      return writer.openLane(list.from(0), (isTruncated) => void (this.#isCut ||= isTruncated));
    });
    this.#pending = undefined;
    this.#samples = new SampleReader(this.#input, lanes, { position, blocks, isSequential: true });
  }
}
