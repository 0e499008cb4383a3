import type { PlaybackError } from '@exoweb/common';
import type { SeekMap } from '../extractor';
import { MAX_SKIP_BYTES } from '../io/input-window';
import { malformed, unlessMalformed } from '../io/malformed';
import type { Waiting } from '../io/waiting-read';
import { earliestTimeUs, EventWriter } from './event-writer';
import { readFragment, type DecodeTimes, type Fragment, type MovieFragment } from './fragment';
import { FragmentIndex, readSegmentIndex, type EntryPoint, type SegmentIndex } from './fragment-index';
import { LIMITS, withinBytes, withinLimit } from './limits';
import type { Track } from './movie';
import { tableFragment, truncationWarning, type MovieReader, type MovieReaderOptions } from './movie-reader';
import { Presentation, tableDurationUs } from './presentation';
import { readRandomAccess } from './random-access';
import { recallLane } from './recall';
import { SampleReader, type Lane } from './sample-reader';
import { StartSearch, type TrackStart } from './start-search';
import { findTableSeekPoints } from './table-seek-points';
import { readTopLevelBox, type NoBox, type TopLevelBox } from './top-level-boxes';

/** The tracks once they are declared, and the index that needs their times. */
interface Declared {
  readonly presentation: Presentation;
  readonly index: FragmentIndex;
}

/** A seek whose starting samples are still being looked for. */
interface Seek {
  readonly targetUs: number;
  readonly search: StartSearch;
  readonly entry: EntryPoint;
  readonly stepsBack: number;
  /** The decode times in front of each fragment that is some track's start. */
  readonly startTimes: Map<number, DecodeTimes>;
}

/** A search steps back 1, 3 and then 7 entry points. A track that still starts late has nothing earlier nearby. */
const MAX_STEPS_BACK: number = 7;
/** This much is loaded before the end of the file is visited. */
const HEAD_START_US: number = 2_000_000;

/** Reads a movie that goes on in `moof` boxes, after any samples that its `moov` box lists. */
export class FragmentedReader implements MovieReader {
  readonly #options: MovieReaderOptions;
  readonly #table: Fragment;
  readonly #firstTimes: DecodeTimes;
  readonly #eventWriter: EventWriter;
  #declared: Declared | undefined;
  /** The indexes in front of the first fragment. `undefined` once that has been read. */
  #segmentIndexes: SegmentIndex[] | undefined = [];
  #durationUs: number | undefined;
  /** The end of the latest sample seen. */
  #reachedUs: number = 0;
  /** The furthest fragment read, and the number of samples in those read up to it. */
  #furthest: { readonly position: number; readonly sampleCount: number } = { position: 0, sampleCount: 0 };
  /** When an `mfra` box could tell what is not known: soon after the start, or at a seek into what is unread. */
  #wantsTail: { readonly soon?: boolean; readonly toSeek?: boolean } = {};
  #tail: Waiting<void> | undefined;
  #hasWarned: boolean = false;
  #hasMovedFragments: boolean = false;

  /** The position of the next box. Infinity after the last. */
  #position: number;
  #times: DecodeTimes;
  /** A fragment whose samples are to be read once the next box's header has been. */
  #pending: Fragment | undefined;
  /** The `emsg` boxes since the last fragment. */
  #events: TopLevelBox[] = [];
  #lastRead: Fragment | undefined;
  #samples: SampleReader | undefined;
  #seek: Seek | undefined;
  #starts: ReadonlyMap<Track, TrackStart> = new Map();
  #targetUs: number | undefined;
  /** The sparse tracks whose cue at the target may lie before `from`. It is fetched with the fragment at `until`. */
  #recall: { readonly tracks: Set<Track>; readonly from: number; readonly until: number } | undefined;

  constructor(options: MovieReaderOptions) {
    this.#options = options;
    this.#eventWriter = new EventWriter(options.output);
    this.#table = tableFragment(options);
    this.#times = this.#firstTimes = new Map(options.movie.tracks.map((track) => [track, track.table.endDecodeTime]));
    this.#position = options.moovEnd;
    this.#durationUs = options.movie.fragmentedDurationUs;
    if (this.#table.lists.size === 0) return;
    this.#reachedUs = tableDurationUs(options.movie);
    this.#declare(this.#table);
    this.#publishSeekMap();
    this.#pending = this.#table;
  }

  read(): boolean {
    for (;;) {
      if (this.#samples) {
        if (!this.#samples.read()) return false;
        this.#samples = undefined;
        if (this.#wantsTail.soon && this.#hasHeadStart) this.#visitTail();
      }
      if (this.#tail && !this.#tail.next().done) return false;
      this.#tail = undefined;
      const box = readTopLevelBox(this.#options.input, this.#position);
      if (box === undefined) return false;
      if (this.#pending) this.#startPending(box);
      else if (typeof box !== 'string') this.#takeBox(box);
      else if (this.#seek) this.#endSearch(this.#seek, undefined);
      else return this.#finish(box);
    }
  }

  seek(_position: number, timeUs: number): void {
    for (const track of this.#options.movie.tracks) this.#declared?.presentation.writerOf(track).restart();
    this.#samples = undefined;
    this.#pending = undefined;
    this.#tail = undefined;
    if (!this.#declared) return;
    this.#targetUs = Math.max(0, timeUs);
    this.#search(this.#targetUs, 0);
    if (this.#wantsTail.toSeek && timeUs > this.#reachedUs) this.#visitTail();
  }

  get #hasHeadStart(): boolean {
    return this.#declared!.presentation.endUsOf(this.#lastRead!) >= (this.#targetUs ?? 0) + HEAD_START_US;
  }

  #visitTail(): void {
    const { length } = this.#options.input;
    // A near end is reached as soon by reading on.
    if (length === Infinity || length - this.#position <= MAX_SKIP_BYTES) return;
    this.#tail = this.#readTail(this.#declared!);
  }

  *#readTail({ presentation, index }: Declared): Waiting<void> {
    const { input } = this.#options;
    const endUs = yield* readRandomAccess(input, presentation, index, this.#durationUs === undefined);
    this.#wantsTail = {};
    this.#durationUs ??= endUs;
    this.#publishSeekMap();
    if (this.#seek) this.#search(this.#seek.targetUs, 0);
  }

  // Reading the mdat box's header first tells where the next box is, which spares a jump back for it.
  #startPending(next: TopLevelBox | NoBox): void {
    if (typeof next !== 'string' && next.type !== 'moof' && next.type !== 'moov') {
      this.#takeBox(next);
      if (next.type !== 'mdat') return;
    }
    const fragment = this.#pending!;
    const { position, lists, events = [], systems = [], blocks } = fragment;
    const { input, movie, chapters } = this.#options;
    const { presentation, index } = this.#declared!;
    const targetUs = this.#targetUs;
    const end: Lane['end'] = (isTruncated) => void (isTruncated && this.#warn(truncationWarning()));
    const lanes = movie.tracks.flatMap((track): Lane[] => {
      const list = lists.get(track);
      const start = this.#starts.get(track);
      const writer = presentation.writerOf(track);
      const recall = this.#recall;
      if (recall && (list || position >= recall.until) && recall.tracks.delete(track)) {
        const point = index.sparseBefore(track, targetUs!);
        const options = {
          presentation,
          track,
          targetUs: targetUs!,
          point,
          from: recall.from,
          list,
          length: input.length,
          end,
        };
        return [recallLane(options)];
      }
      if (!list || (start && start.position > position)) return [];
      writer.setSystems(systems);
      return [writer.openLane(list.from(start?.position === position ? start.index : 0), end, targetUs)];
    });
    if (chapters) lanes.push(...chapters.openLanes());
    this.#lastRead = fragment;
    this.#writeEvents(events);
    this.#pending = undefined;
    const inputPosition = typeof next === 'string' ? position : next.position;
    this.#samples = new SampleReader(input, lanes, { position: inputPosition, targetUs, blocks });
  }

  #writeEvents(events: readonly TopLevelBox[]): void {
    if (events.length === 0 || !this.#lastRead) return;
    this.#eventWriter.write(events, earliestTimeUs(this.#lastRead), this.#declared!.presentation.originUs);
  }

  #takeBox(box: TopLevelBox): void {
    const { type, position, end } = box;
    this.#position = end;
    if (type === 'moof') {
      const context = { movie: this.#options.movie, startTimes: this.#times, events: this.#events };
      this.#takeFragment(readFragment(box, context));
    } else if (type === 'emsg') {
      withinLimit(this.#events.push(box), 'boxes in one box');
    } else if (type === 'sidx') {
      // Seeking does without a damaged index.
      const index = unlessMalformed(() => readSegmentIndex(box.body, end));
      if (index) this.#takeIndex(index);
    } else if (type === 'moov') {
      this.#warn(malformed(`a second movie starts at byte ${position} of the MP4 file, and is not played`));
      this.#position = Infinity;
    }
  }

  #takeIndex(segmentIndex: SegmentIndex): void {
    if (this.#segmentIndexes) {
      if (this.#segmentIndexes.length < LIMITS.tracks) this.#segmentIndexes.push(segmentIndex);
      return;
    }
    const { presentation, index } = this.#declared!;
    index.addIndex(segmentIndex, this.#options.input.length);
    if (!this.#seek) return;
    // This is how a search goes down a hierarchy of indexes, or along a chain.
    const { targetUs, stepsBack } = this.#seek;
    if (index.before(targetUs - presentation.preRollUs, stepsBack).position > this.#position)
      this.#search(targetUs, stepsBack);
  }

  #takeFragment(fragment: MovieFragment): void {
    const startTimes = this.#times;
    this.#times = fragment.endTimes;
    if (fragment.lists.size === 0) return;
    if (fragment.isMoved && !this.#hasMovedFragments) {
      this.#hasMovedFragments = true;
      this.#options.output.warning(
        malformed('the fragments of the MP4 file are not where they say, so their offsets are corrected'),
      );
    }
    this.#events = [];
    const { presentation, index } = this.#declared ?? this.#declare(fragment);
    if (this.#segmentIndexes) {
      const indexedUs = index.start(fragment, this.#segmentIndexes, this.#options.input.length);
      this.#segmentIndexes = undefined;
      this.#durationUs ??= indexedUs;
      if (fragment.hasOwnTimes && !this.#options.lacksRanges) {
        this.#wantsTail = { soon: this.#durationUs === undefined || index.lacksText, toSeek: indexedUs === undefined };
      }
      this.#publishSeekMap();
    }
    index.addFragment(fragment, startTimes);
    if (fragment.position > this.#furthest.position) this.#noteProgress(presentation, fragment);
    if (this.#seek) this.#continueSearch(this.#seek, fragment, startTimes);
    else this.#pending = fragment;
  }

  #noteProgress(presentation: Presentation, fragment: MovieFragment): void {
    const { position, sampleCount } = fragment;
    withinBytes(this.#furthest.sampleCount, position);
    this.#furthest = { position, sampleCount: this.#furthest.sampleCount + sampleCount };
    this.#reachedUs = Math.max(this.#reachedUs, presentation.endUsOf(fragment));
  }

  #search(targetUs: number, stepsBack: number): void {
    const { presentation, index } = this.#declared!;
    const entry = index.before(targetUs - presentation.preRollUs, stepsBack);
    const seek: Seek = {
      targetUs,
      entry,
      stepsBack,
      search: new StartSearch(presentation, targetUs),
      startTimes: new Map(),
    };
    this.#seek = seek;
    this.#events = [];
    this.#position = entry.position;
    this.#times = entry.startTimes ?? this.#firstTimes;
    if (entry.position === this.#options.moovEnd) this.#continueSearch(seek, this.#table, this.#times);
  }

  #continueSearch(seek: Seek, fragment: Fragment, startTimes: DecodeTimes): void {
    seek.search.add(fragment);
    seek.startTimes.set(fragment.position, startTimes);
    const positions = [...seek.search.starts.values()].map(({ position }) => position);
    for (const position of seek.startTimes.keys()) if (!positions.includes(position)) seek.startTimes.delete(position);
    if (seek.search.isPastTarget) this.#endSearch(seek, fragment);
  }

  /** `last` is the fragment that has just been read, unless the search ran into the end of the file. */
  #endSearch({ targetUs, search, entry, stepsBack, startTimes }: Seek, last: Fragment | undefined): void {
    const { moovEnd } = this.#options;
    if (search.needsEarlierFragments && entry.position > moovEnd && stepsBack < MAX_STEPS_BACK) {
      return this.#search(targetUs, 2 * stepsBack + 1);
    }
    this.#seek = undefined;
    this.#starts = search.starts;
    if (startTimes.size === 0) return;
    const position = Math.min(...startTimes.keys());
    const sparse =
      position === this.#table.position ? [] : this.#options.movie.tracks.filter(({ isSparse }) => isSparse);
    this.#recall = { tracks: new Set(sparse), from: position, until: last?.position ?? Math.max(...startTimes.keys()) };
    if (position === last?.position) {
      this.#pending = last;
      return;
    }
    this.#events = [];
    const isInTable = position === this.#table.position;
    this.#pending = isInTable ? this.#table : undefined;
    this.#position = isInTable ? moovEnd : position;
    this.#times = startTimes.get(position)!;
  }

  #finish(reason: NoBox): true {
    if (reason === 'truncated') this.#warn(truncationWarning());
    if (reason === 'junk') this.#warn(malformed(`the MP4 file is damaged from byte ${this.#position} on`));
    if (!this.#declared) throw malformed('the MP4 file ends before its first fragment');
    this.#writeEvents(this.#events.splice(0));
    if (this.#reachedUs > 0 && this.#reachedUs !== this.#durationUs) {
      this.#durationUs = this.#reachedUs;
      this.#publishSeekMap();
    }
    for (const track of this.#options.movie.tracks) this.#declared.presentation.writerOf(track).end();
    return true;
  }

  // This waits for the first samples, which give the frame rate and the time that the file starts at.
  #declare(first: Fragment): Declared {
    const { output, movie, moovEnd } = this.#options;
    const presentation = new Presentation(output, movie, first);
    return (this.#declared = {
      presentation,
      index: new FragmentIndex(presentation, { timeUs: 0, position: moovEnd }),
    });
  }

  #publishSeekMap(): void {
    const getSeekPoints: SeekMap['getSeekPoints'] = (timeUs) => this.#findSeekPoints(timeUs);
    this.#options.output.seekMap({ durationUs: this.#durationUs, isSeekable: true, getSeekPoints });
  }

  #findSeekPoints(timeUs: number): ReturnType<SeekMap['getSeekPoints']> {
    const { presentation, index } = this.#declared!;
    const { moovEnd } = this.#options;
    const pointAt = (pointUs: number): { timeUs: number; position: number } => ({
      timeUs: pointUs,
      position: index.before(Math.max(pointUs, timeUs) - presentation.preRollUs).position,
    });
    const inTable = findTableSeekPoints(presentation, timeUs, moovEnd);
    const afterUs = inTable.after?.timeUs ?? index.after(timeUs)?.timeUs;
    return {
      before: pointAt(Math.max(inTable.before.timeUs, index.before(timeUs).timeUs)),
      ...(afterUs !== undefined && { after: pointAt(afterUs) }),
    };
  }

  // One cause can show in several ways, and again after each seek.
  #warn(warning: PlaybackError): void {
    if (!this.#hasWarned) this.#options.output.warning(warning);
    this.#hasWarned = true;
  }
}
