import type { Format } from '@exoweb/common';
import type { VideoPicture } from '../decoder/decoder';
import type { RendererInput } from '../renderer/renderer';
import type { StreamSample } from '../source/sample-stream';
import { maxReorderDepth } from './frame-dependencies';

/** Times are rounded to microseconds in several places, so those this close count as equal. */
export const ROUNDING_US = 1;
/** A hole that this many pictures have passed is not going to be filled. */
const MAX_HELD_OVER_HOLE = 3;

/** A picture, with what its sample said about it. */
export interface Frame {
  readonly picture: VideoPicture;
  readonly format: Format;
  readonly durationUs: number | undefined;
}

type ExpectedFrame = Pick<StreamSample, 'timeUs' | 'durationUs' | 'format'>;

/**
 * The pictures of one stream that are to be shown, in order. The first is the one whose interval holds the start
 * position: the latest at or before it, or else the earliest after. The queue closes the rest of the pre-roll, what
 * is decode-only, and whatever lies past the stream's end.
 */
export class PictureQueue {
  readonly input: RendererInput;
  /** The renderer time at which the first frame is due. */
  readonly startUs: number;
  readonly #onSkipped: () => void;
  readonly #frames: Frame[] = [];
  /** What is inside the decoder, by time. */
  #expected: ExpectedFrame[] = [];
  /** The times of the decode-only samples inside the decoder. */
  #unwantedUs: number[] = [];
  #lastFormat: Format | undefined;
  #cutUs: number = Infinity;
  #lastTakenUs: number | undefined;
  /** The time of the latest sample read that could be the first frame. */
  #firstFrameUs: number = -Infinity;
  #samplesPastStart: number = 0;
  #isFirstFrameKnown: boolean = false;
  /** Whether a decode-only sample is among those read for the first frame. */
  #hasOverlap: boolean = false;
  #isFinished: boolean = false;

  constructor(input: RendererInput, startUs: number, onSkipped: () => void) {
    this.input = input;
    this.startUs = startUs;
    this.#onSkipped = onSkipped;
  }

  /** Nothing from this time on is shown. */
  get endUs(): number {
    return Math.min(this.#cutUs, (this.input.stream.endTimeUs ?? Infinity) + this.input.offsetUs);
  }

  /** How many pictures it holds. */
  get size(): number {
    return this.#frames.length;
  }

  /** Whether the first frame has been taken. */
  get hasBegun(): boolean {
    return this.#lastTakenUs !== undefined;
  }

  /** Whether reading more samples could change which frame comes first. */
  get needsLookahead(): boolean {
    return !this.#isFirstFrameKnown && !this.hasBegun;
  }

  /** Whether no more pictures will be added. */
  get isFinished(): boolean {
    return this.#isFinished;
  }

  /** Whether a frame at this time is pre-roll or the first frame. */
  isAtOrBeforeStart(timeUs: number): boolean {
    return !this.hasBegun && timeUs <= this.startUs + ROUNDING_US && timeUs < this.endUs;
  }

  /** Whether a frame at this time is known to be pre-roll, or past the end. */
  isHidden(timeUs: number): boolean {
    return timeUs < this.#firstFrameUs || timeUs >= this.endUs;
  }

  /** Hears of each sample as it is read. Durations are no guide: with reordering they are those of decode order. */
  noteSample({ timeUs, format, isDecodeOnly }: StreamSample): void {
    if (!this.needsLookahead) return;
    if (isDecodeOnly) return void (this.#hasOverlap = true);
    if (this.isAtOrBeforeStart(timeUs)) {
      this.#firstFrameUs = Math.max(this.#firstFrameUs, timeUs);
      this.#isFirstFrameKnown = timeUs >= this.startUs - ROUNDING_US;
    } else {
      this.#isFirstFrameKnown = ++this.#samplesPastStart > (format.type === 'image' ? 0 : maxReorderDepth(format));
    }
  }

  /** Hears that every sample has been read. */
  noteEnd(): void {
    this.#isFirstFrameKnown = true;
  }

  /** Hears of each sample that goes into the decoder. */
  expect({ timeUs, durationUs, format, isDecodeOnly }: StreamSample): void {
    if (isDecodeOnly) return void this.#unwantedUs.push(timeUs);
    const index = this.#expected.findLastIndex((other) => other.timeUs <= timeUs) + 1;
    this.#expected.splice(index, 0, { timeUs, durationUs, format });
    this.#lastFormat = format;
  }

  /** Takes a picture from the decoder. */
  add(picture: VideoPicture): void {
    const { timeUs } = picture;
    if (this.#unwantedUs.length > 0) {
      const isUnwanted = this.#unwantedUs.includes(timeUs);
      this.#unwantedUs = this.#unwantedUs.filter((otherUs) => otherUs > timeUs);
      if (isUnwanted) return this.#skip(picture);
    }
    // Earlier samples that gave no picture never will.
    const passed = this.#expected.splice(0, this.#expected.findLastIndex((other) => other.timeUs <= timeUs) + 1).at(-1);
    const sample = passed?.timeUs === timeUs ? passed : undefined;
    const format = sample?.format ?? this.#lastFormat;
    if (!format || timeUs >= this.endUs || timeUs < (this.#lastTakenUs ?? -Infinity)) return this.#skip(picture);

    const index = this.#frames.findLastIndex((other) => other.picture.timeUs <= timeUs) + 1;
    this.#frames.splice(index, 0, { picture, format, durationUs: sample?.durationUs });
    this.#closePreRoll();
  }

  /** Whether the picture at this time is here, or inside the decoder. */
  holds(timeUs: number): boolean {
    return (
      this.#frames.some(({ picture }) => picture.timeUs === timeUs) ||
      this.#expected.some((sample) => sample.timeUs === timeUs)
    );
  }

  /** Takes the pictures of a queue that started elsewhere in the same stream, and those that it was waiting for. */
  takeOver(other: PictureQueue): void {
    this.#frames.push(...other.#frames.splice(0));
    this.#expected = other.#expected.splice(0);
    this.#unwantedUs = other.#unwantedUs.splice(0);
    this.#lastFormat = other.#lastFormat;
    this.#closePreRoll();
  }

  /** Hears that the decoder has given all it had of the whole stream. */
  finish(): void {
    this.#isFinished = true;
    this.#expected = [];
  }

  /** Ends the stream at the time when the next one starts. */
  cutAt(timeUs: number): void {
    this.#cutUs = timeUs;
  }

  /** The next frame to show, if it is here and certain. */
  peek(): Frame | undefined {
    // The end can move after pictures have been added.
    while ((this.#frames.at(-1)?.picture.timeUs ?? -Infinity) >= this.endUs) this.#skip(this.#frames.pop()!.picture);
    const [frame] = this.#frames;
    if (this.#hasHole) return undefined;
    if (!frame || this.#isFinished || !this.isAtOrBeforeStart(frame.picture.timeUs)) return frame;
    // A later picture settles it, unless another encoding may yet fill a hole before that one.
    if (this.#frames.length > (this.#hasOverlap ? MAX_HELD_OVER_HOLE : 1)) return frame;
    return this.#isFirstFrameKnown && frame.picture.timeUs >= this.#firstFrameUs ? frame : undefined;
  }

  /** Removes the frame that `peek` gave. The caller owns its picture. */
  take(): Frame {
    const frame = this.#frames.shift()!;
    this.#lastTakenUs = frame.picture.timeUs;
    return frame;
  }

  /** The time of the frame at `index`, counting first the pictures held and then those inside the decoder. */
  timeAt(index: number): number | undefined {
    if (this.#hasHole) return this.#expected[index]?.timeUs;
    const timeUs = this.#frames[index]?.picture.timeUs ?? this.#expected[index - this.#frames.length]?.timeUs;
    return timeUs !== undefined && timeUs < this.endUs ? timeUs : undefined;
  }

  /** Closes every picture, and forgets those inside the decoder. Returns how many frames that makes. */
  clear(): number {
    const count = this.#frames.length + this.#expected.length;
    for (const { picture } of this.#frames.splice(0)) picture.close();
    this.#expected = [];
    this.#unwantedUs = [];
    return count;
  }

  /** Whether the decoder has, from another encoding, a picture that is due before those which the old one has left. */
  get #hasHole(): boolean {
    const timeUs = this.#expected[0]?.timeUs ?? Infinity;
    return timeUs < (this.#frames[0]?.picture.timeUs ?? -Infinity) && timeUs > (this.#lastTakenUs ?? Infinity);
  }

  /** The latest of the pre-roll stays until it is bettered, as the sample that should better it may give no picture. */
  #closePreRoll(): void {
    while (this.#frames[1] && this.isAtOrBeforeStart(this.#frames[1].picture.timeUs)) {
      this.#skip(this.#frames.shift()!.picture);
    }
  }

  #skip(picture: VideoPicture): void {
    picture.close();
    this.#onSkipped();
  }
}
