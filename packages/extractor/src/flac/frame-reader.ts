import type { ExtractorOutput, SeekPoint, TrackOutput } from '../extractor';
import { Landmarks, type Bisection } from '../io/bisection';
import { timeOfFrame } from '../io/frame-time';
import { InputBuffer } from '../io/input-buffer';
import { malformed } from '../io/malformed';
import type { FrameHeader } from './frame-header';
import { FrameSplitter, type FlacFrame } from './frame-splitter';
import type { FlacMetadata } from './metadata-reader';

interface FrameReaderOptions {
  readonly input: InputBuffer;
  readonly output: ExtractorOutput;
  readonly metadata: FlacMetadata;
  readonly length: number | undefined;
}

/** What the first frame settles. */
interface Stream {
  readonly track: TrackOutput;
  /** The size of every block but the last, where headers count blocks. */
  readonly blockFrames: number;
  /** The audio frame at time zero. A piece cut from a longer stream keeps that stream's numbers. */
  readonly originFrame: number;
}

/** How much of the end is searched for the last frame, if STREAMINFO has no total. */
const TAIL_BYTES: number = 64 * 1024;

/** Turns the frames of a FLAC file into samples, and seeks among them. */
export class FrameReader {
  readonly #options: FrameReaderOptions;
  readonly #splitter: FrameSplitter;
  readonly #landmarks: Landmarks;
  #stream: Stream | undefined;
  /** Where to look for the last frame, until that is done. */
  #tailPosition: number | undefined;
  #lastHeader: FrameHeader | undefined;
  #durationUs: number | undefined;
  #search: Bisection | undefined;
  /** The audio frame after the last sample, counted from time zero. Unknown straight after a seek. */
  #nextFrame: number | undefined = 0;
  /** Keeps time running on where the numbering starts again. */
  #shiftFrames: number = 0;

  constructor(options: FrameReaderOptions) {
    const { input, metadata, length } = options;
    this.#options = options;
    this.#splitter = new FrameSplitter(input, metadata.info);
    this.#landmarks = new Landmarks({ timeUs: 0, position: metadata.framesPosition });
    if (length !== undefined && metadata.info.totalFrames === undefined) this.#tailPosition = length - TAIL_BYTES;
  }

  /** Reads what the input holds. Returns whether it has reached the end. */
  read(): boolean {
    const { input } = this.#options;
    if (!this.#readTail()) return false;
    for (;;) {
      const frame = this.#splitter.next();
      if (!frame && !input.isEnded) return false;
      if (this.#search && !this.#probe(this.#search, frame)) continue;
      if (!frame) break;
      this.#emit(frame, this.#stream ?? this.#open(frame));
    }
    this.#finish();
    return true;
  }

  /** The input is at `position` already. */
  seek(position: number, timeUs: number): void {
    this.#search = this.#landmarks.search(timeUs, position);
    this.#nextFrame = undefined;
    this.#shiftFrames = 0;
    this.#follow(this.#search);
  }

  #readTail(): boolean {
    if (this.#tailPosition === undefined) return true;
    const tail = this.#options.input.readTail(this.#tailPosition);
    if (!tail) return false;
    const splitter = new FrameSplitter(InputBuffer.of(tail), this.#options.metadata.info);
    for (let frame = splitter.next(); frame; frame = splitter.next()) this.#lastHeader = frame.header;
    this.#tailPosition = undefined;
    return true;
  }

  #open({ header, position }: FlacFrame): Stream {
    const { output, metadata, length } = this.#options;
    const { info, format, tags, seekTable, framesPosition } = metadata;
    const blockFrames = Math.max(header.blockFrames, info.minBlockFrames);
    const hasLostStart = position > framesPosition && info.totalFrames !== undefined;
    const originFrame = hasLostStart ? 0 : firstFrameOf(header, { blockFrames, originFrame: 0 });
    const stream = (this.#stream = { track: output.addTrack(format), blockFrames, originFrame });
    output.endTracks();
    if (Object.keys(tags).length > 0) output.metadata(tags);
    for (const { frame, offset } of seekTable) {
      const point = { timeUs: this.#timeOf(frame - originFrame), position: framesPosition + offset };
      if (point.position < (length ?? Infinity)) this.#landmarks.add(point);
    }
    const last = this.#lastHeader;
    const total = info.totalFrames ?? (last && firstFrameOf(last, stream) + last.blockFrames);
    this.#publish(total !== undefined && total > 0 ? this.#timeOf(total) : undefined, length);
    return stream;
  }

  #publish(durationUs: number | undefined, length: number | undefined): void {
    const landmarks = this.#landmarks;
    this.#durationUs = durationUs;
    if (length !== undefined) landmarks.end = { position: length, timeUs: durationUs };
    this.#options.output.seekMap({
      durationUs,
      isSeekable: durationUs !== undefined || length !== undefined,
      getSeekPoints: (timeUs) => ({ before: { timeUs, position: landmarks.guess(timeUs) } }),
    });
  }

  /** Returns whether the search is over, and `frame` is the one to play from. */
  #probe(search: Bisection, frame: FlacFrame | undefined): boolean {
    const point: SeekPoint | undefined = frame &&
      this.#stream && { timeUs: this.#timeOf(firstFrameOf(frame.header, this.#stream)), position: frame.position };
    if (point) this.#landmarks.add(point);
    const isFound = search.report(point);
    if (isFound) this.#search = undefined;
    else this.#follow(search);
    return isFound;
  }

  #follow(search: Bisection): void {
    this.#options.input.moveTo(search.position);
    this.#splitter.reset();
    if (search.isAtStart) this.#search = undefined;
  }

  #emit({ header, position, data }: FlacFrame, stream: Stream): void {
    let first = firstFrameOf(header, stream) + this.#shiftFrames;
    const expected = this.#nextFrame ?? first;
    if (first > expected) this.#warn('are damaged or missing', expected);
    if (first < expected) {
      this.#warn('are numbered out of order', expected);
      this.#shiftFrames += expected - first;
      first = expected;
    }
    this.#nextFrame = first + header.blockFrames;
    const timeUs = this.#timeOf(first);
    if (this.#shiftFrames === 0) this.#landmarks.add({ timeUs, position });
    stream.track.sample({ timeUs, durationUs: this.#timeOf(this.#nextFrame) - timeUs, isKeyframe: true, data });
  }

  #finish(): void {
    if (!this.#stream) throw malformed('the FLAC file has no whole frame; it may be truncated');
    if (this.#nextFrame === undefined) return;
    const endUs = this.#timeOf(this.#nextFrame);
    const isShort = this.#durationUs === undefined ? this.#splitter.hasBrokenFrame : endUs < this.#durationUs;
    if (isShort) this.#warn('stop early, as if the file were truncated,', this.#nextFrame);
    if (endUs !== this.#durationUs || !this.#landmarks.end) this.#publish(endUs, this.#options.input.position);
  }

  #warn(fault: string, frame: number): void {
    const seconds = (this.#timeOf(frame) / 1e6).toFixed(3);
    this.#options.output.warning(malformed(`the FLAC frames ${fault} at ${seconds} s`));
  }

  #timeOf(frame: number): number {
    return timeOfFrame(frame, this.#options.metadata.info.sampleRate);
  }
}

function firstFrameOf({ number, isVariable }: FrameHeader, stream: Omit<Stream, 'track'>): number {
  return (isVariable ? number : number * stream.blockFrames) - stream.originFrame;
}
