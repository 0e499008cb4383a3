import type { Continuation, Extractor, ExtractorInput, ExtractorOutput, SeekMap } from '../../extractor';
import { InputBuffer } from '../../io/input-buffer';
import { malformed } from '../../io/malformed';
import { Demuxer } from '../demuxer';
import { isPlayable } from '../stream-types';
import type { ElementaryStream } from '../streams/elementary-stream';
import type { Frame } from '../streams/frame-reader';
import { areTracksKnown, TrackWriter } from '../track-writer';
import { FileIndex } from './file-index';
import { HeldFrames, type HeldFrame } from './held-frames';
import { SeekSearch, type SearchContext } from './seek-search';
import { StreamClock } from './stream-clock';
import { readEndTicks } from './tail';

/** How much is given to the player before the tail is fetched, so that the wait for it delays nothing. */
const PLAY_BEFORE_TAIL_US: number = 1_000_000;
const TAIL_BYTES: number = 192 * 1024;
/** For a file that ends in padding, or in one very large picture. */
const LONG_TAIL_BYTES: number = 4 * 1024 * 1024;
/** While a jump may be near, input is read in steps of this size. */
const STEP_BYTES: number = 8 * 1024;

/** Makes an extractor for a whole transport stream: a file, or a live stream if the length is not known. */
export function createTsExtractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return new TsExtractor(output, input);
}

/** Adds a timeline, a duration and seeking to a Demuxer. See the README in the folder above. */
class TsExtractor implements Extractor {
  readonly #output: ExtractorOutput;
  readonly #writer: TrackWriter;
  readonly #demuxer: Demuxer;
  readonly #input: InputBuffer = new InputBuffer();
  readonly #clock: StreamClock = new StreamClock((position) => this.#index.onJump(position));
  readonly #index: FileIndex;
  readonly #lacksRanges: boolean;
  readonly #startsUs: Map<ElementaryStream, number> = new Map();
  /** The first frames, until the tracks are known. */
  #opening: HeldFrames | undefined = new HeldFrames();
  #pacer: ElementaryStream | undefined;
  #seekMap: SeekMap | undefined;
  #search: SeekSearch | undefined;
  /** The target of a seek that is waiting for the tail. */
  #pendingSeekUs: number | undefined;
  #isTailDue: boolean = false;
  #isTailLong: boolean = false;

  constructor(output: ExtractorOutput, { length, lacksRanges = false }: ExtractorInput) {
    this.#output = output;
    this.#lacksRanges = lacksRanges;
    this.#writer = new TrackWriter(output);
    this.#index = new FileIndex(this.#clock, length);
    if (length !== undefined) this.#index.tailPosition = Math.max(0, length - TAIL_BYTES);
    this.#demuxer = new Demuxer({
      timeOf: (stream, ticks, decodeTicks): number => this.#timeOf(stream, ticks, decodeTicks),
      streamsChanged: (): void => this.#onStreamsChanged(),
      frame: (stream, frame): void => this.#onFrame(stream, frame),
      warning: (warning): void => output.warning(warning),
    });
  }

  push(bytes: Uint8Array): Continuation {
    this.#input.push(bytes);
    return this.#run();
  }

  end(): Exclude<Continuation, undefined> {
    this.#input.end();
    return this.#run() ?? 'done';
  }

  seek(position: number, timeUs: number): void {
    const index = this.#index;
    const targetUs = timeUs + index.originUs;
    this.#input.restartAt(position);
    this.#search = this.#pendingSeekUs = undefined;
    this.#isTailDue = position === index.tailPosition && index.needsTail(index.aimFor(targetUs));
    if (this.#isTailDue) this.#pendingSeekUs = targetUs;
    else this.#startSearch(targetUs, position);
  }

  #run(): Continuation {
    const input = this.#input;
    let isDone = false;
    while (!isDone && (!this.#isTailDue || this.#readTail())) {
      if (input.bytes.length > 0) {
        const mayJump = this.#search || this.#index.tailPosition !== undefined;
        const bytes = mayJump ? input.bytes.subarray(0, STEP_BYTES) : input.bytes;
        input.consume(bytes.length);
        this.#demuxer.push(bytes);
        this.#followSearch();
      } else if (input.isEnded) {
        isDone = this.#onEnd();
      } else {
        break;
      }
    }
    if (!this.#opening) this.#publishSeekMap();
    return isDone ? 'done' : input.continuation();
  }

  /** Returns whether the tail has been read. */
  #readTail(): boolean {
    const index = this.#index;
    const tail = this.#input.readTail(index.tailPosition!);
    if (!tail) return false;
    const ticks = readEndTicks(tail, this.#demuxer.program!);
    const isAllRead = tail.length < TAIL_BYTES || index.tailPosition === 0;
    if (ticks === undefined && !this.#isTailLong && !isAllRead) {
      this.#isTailLong = true;
      index.tailPosition = Math.max(0, index.length! - LONG_TAIL_BYTES);
      if (this.#pendingSeekUs !== undefined) this.#input.moveTo(index.tailPosition);
      return this.#readTail();
    }
    index.tailPosition = undefined;
    index.setTailTicks(ticks);
    this.#isTailDue = false;
    if (this.#pendingSeekUs !== undefined) this.#startSearch(this.#pendingSeekUs);
    this.#pendingSeekUs = undefined;
    return true;
  }

  /** Returns whether there is nothing more to read. */
  #onEnd(): boolean {
    this.#demuxer.flush();
    if (!this.#demuxer.program) throw malformed('the transport stream has no program table');
    if (this.#opening) this.#open(this.#opening);
    this.#search?.onEnd();
    if (this.#followSearch()) return false;
    this.#index.setEnd(this.#clock.endUs, this.#index.length ?? this.#input.position);
    this.#isTailDue = false;
    return true;
  }

  #startSearch(targetUs: number, position?: number): void {
    const index = this.#index;
    const context: SearchContext = {
      streams: this.#demuxer.streams,
      pacer: this.#pacer,
      startsUs: this.#startsUs,
      getLandmarks: () => index.landmarks,
    };
    this.#search = new SeekSearch(context, targetUs, index.aimFor(targetUs), position);
    this.#readFrom(this.#search);
  }

  /** Acts on what the search has found. Returns whether reading goes on from elsewhere. */
  #followSearch(): boolean {
    const search = this.#search;
    if (search?.state === 'missed') {
      this.#readFrom(search);
      return true;
    }
    if (search?.state === 'landed') {
      this.#search = undefined;
      this.#release(search.held);
    }
    return false;
  }

  #readFrom(search: SeekSearch): void {
    const position = search.begin();
    this.#input.moveTo(position);
    this.#clock.restart();
    this.#index.keyframes.restart();
    this.#demuxer.restartAt(position);
  }

  #timeOf(stream: ElementaryStream, ticks: number, decodeTicks: number): number {
    const timeUs = this.#clock.timeOf(stream, ticks, decodeTicks);
    if (!isPlayable(stream.entry)) return timeUs;
    const point = { timeUs: this.#clock.decodeUs, position: stream.unitPosition };
    if (stream === this.#pacer) this.#index.addPoint(point);
    this.#search?.onTimestamp(stream, point);
    return timeUs;
  }

  #onStreamsChanged(): void {
    const { streams } = this.#demuxer;
    // Sound and picture are declared with their first frame.
    if (!this.#opening) for (const stream of streams) if (!isPlayable(stream.entry)) this.#writer.declare(stream);
    const isUnreadable = !streams.some(({ entry }) => isPlayable(entry));
    if (this.#opening && isUnreadable && streams.some(({ entry }) => !entry.framing)) this.#open(this.#opening);
  }

  #onFrame(stream: ElementaryStream, frame: Frame): void {
    this.#clock.noteFrame(frame);
    const opening = this.#opening;
    if (this.#search) return this.#search.onFrame(stream, frame);
    if (!opening) return this.#write({ stream, frame, format: stream.format! });
    opening.add(stream, frame);
    if (!isPlayable(stream.entry) && !opening.isFull) return;
    const { streams } = this.#demuxer;
    // A picture has a format before it is whole, but time cannot start until it is.
    const isWhole = streams.every((one) => !isPlayable(one.entry) || !one.format || opening.firsts.has(one));
    const readUs = frame.timeUs - opening.firsts.get(stream)!.frame.timeUs;
    if (opening.isFull || (isWhole && areTracksKnown(streams, readUs))) this.#open(opening);
  }

  #open(opening: HeldFrames): void {
    this.#opening = undefined;
    this.#index.originUs = opening.originUs;
    for (const stream of this.#demuxer.streams) {
      if (opening.firsts.has(stream) || !isPlayable(stream.entry)) {
        this.#writer.declare(stream, opening.firsts.get(stream)?.format);
      }
    }
    this.#output.endTracks();
    this.#publishSeekMap();
    this.#release(opening);
  }

  #release({ frames }: HeldFrames): void {
    for (const held of frames) this.#write(held);
  }

  #write({ stream, frame, format }: HeldFrame): void {
    const index = this.#index;
    if (format.type === 'metadata') return this.#writeMetadata({ stream, frame, format });
    if (frame.isKeyframe && frame.timeUs < (this.#startsUs.get(stream) ?? Infinity)) {
      this.#startsUs.set(stream, frame.timeUs);
    }
    if (!this.#pacer || (format.type === 'video' && !index.hasVideo)) this.#pacer = stream;
    if (format.type === 'video') {
      index.hasVideo = true;
      if (frame.isKeyframe && stream === this.#pacer)
        index.keyframes.add(Math.round(frame.timeUs - index.originUs) + 0);
    }
    this.#writer.write(stream, frame, format, index.originUs);
    // Another stream may run ahead of the pacer, or go on without it.
    const dueUs = index.originUs + PLAY_BEFORE_TAIL_US * (stream === this.#pacer ? 1 : 2);
    if (index.tailPosition !== undefined && frame.timeUs >= dueUs && !this.#lacksRanges) this.#isTailDue = true;
  }

  /** Metadata from before the first frame belongs to the start, where it can still be reported. */
  #writeMetadata({ stream, frame, format }: HeldFrame): void {
    const { originUs } = this.#index;
    const earlyUs = Math.max(0, originUs - frame.timeUs);
    const documentTimeUs = frame.documentTimeUs === undefined ? undefined : frame.documentTimeUs + earlyUs;
    this.#writer.write(stream, { ...frame, timeUs: frame.timeUs + earlyUs, documentTimeUs }, format, originUs);
  }

  #publishSeekMap(): void {
    const { durationUs, length } = this.#index;
    const known = this.#seekMap;
    if (known && known.durationUs === durationUs && known.isSeekable === (length !== undefined)) return;
    this.#output.seekMap((this.#seekMap = this.#index.createSeekMap()));
  }
}
