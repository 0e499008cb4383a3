import type { AudioCodec } from './audio-codec';
import type { Frame } from './content-encoding';

/** When one frame is presented. */
export interface FrameTime {
  readonly timeUs: number;
  readonly durationUs: number | undefined;
  readonly trimEndFrames: number;
}

/** What the container says of a block's time. None of the values need be an integer. */
export interface StatedTime {
  /** From the first block of the file, in steps of one tick. */
  readonly timeUs: number;
  readonly durationUs: number | undefined;
  readonly discardPaddingUs: number;
}

/** Recovers a track's exact times from the container's, which are rounded to ticks, usually of a millisecond. */
export interface Timing {
  /** Where the latest frame so far ends, without padding. */
  readonly endUs: number;
  /** Whether `endUs` is known, and not a guess at how long the last frame lasts. */
  readonly isEndExact: boolean;
  /** The times of the frames of the next block, or none if the block was needed just to find the next one's. */
  place(stated: StatedTime, frames: readonly Frame[]): FrameTime[];
  /** The time of a block that the container puts at `statedUs`, as for a cue. */
  timeOf(statedUs: number): number;
  /** Says that the next block does not follow the last. */
  reset(): void;
}

// Both a time and the first time that it is measured from are rounded, so it can be a whole tick out.
const TOLERANCE_TICKS: number = 1.001;
// With fewer ticks to a frame, most times are near a multiple by chance.
const MIN_TICKS_PER_FRAME: number = 4;

/** Moves video times onto the multiples of the frame duration that they were rounded from. */
export class VideoTiming implements Timing {
  readonly #tickUs: number;
  readonly #shiftUs: number;
  readonly #frameUs: number | undefined;
  #anchorUs: number | undefined;
  #lastTimeUs: number = -Infinity;
  #frameCount: number = 0;
  #endUs: number = 0;
  #isEndExact: boolean = false;

  /** `shiftUs` is taken off every time. Frames are counted from `anchorUs`, or else from the first block. */
  constructor(tickUs: number, frameUs: number | undefined, shiftUs: number, anchorUs?: number) {
    this.#anchorUs = anchorUs;
    this.#tickUs = tickUs;
    this.#frameUs = frameUs;
    this.#shiftUs = shiftUs;
  }

  get endUs(): number {
    return this.#endUs;
  }

  get isEndExact(): boolean {
    return this.#isEndExact;
  }

  place(stated: StatedTime, frames: readonly Frame[]): FrameTime[] {
    this.#anchorUs ??= this.#chooseAnchor(stated.timeUs - this.#shiftUs);
    const statedStepUs = stated.durationUs ? stated.durationUs / frames.length : undefined;
    const stepUs = statedStepUs ?? this.#frameUs;
    return frames.map((_, i) => {
      const startUs = stated.timeUs + i * (stepUs ?? 0);
      const timeUs = this.timeOf(startUs);
      const endUs = stepUs === undefined ? undefined : Math.max(timeUs, this.timeOf(startUs + stepUs));
      this.#noteEnd(timeUs, endUs);
      // Files with a variable frame rate have a DefaultDuration too, so it does not say how long a frame is shown.
      const durationUs = statedStepUs === undefined || endUs === undefined ? undefined : endUs - timeUs;
      return { timeUs, durationUs, trimEndFrames: 0 };
    });
  }

  timeOf(statedUs: number): number {
    const timeUs = statedUs - this.#shiftUs;
    const frameUs = this.#frameUs;
    if (frameUs === undefined || frameUs < MIN_TICKS_PER_FRAME * this.#tickUs) return roundUs(timeUs);
    const anchorUs = this.#anchorUs ?? 0;
    const nearestUs = anchorUs + nearestMultiple(timeUs - anchorUs, frameUs);
    return roundUs(Math.abs(nearestUs - timeUs) <= TOLERANCE_TICKS * this.#tickUs ? nearestUs : timeUs);
  }

  reset(): void {
    this.#lastTimeUs = -Infinity;
    this.#frameCount = 0;
  }

  /** The frames are counted from zero if the first could have been, and otherwise from the first. */
  #chooseAnchor(firstUs: number): number {
    return Math.abs(firstUs - nearestMultiple(firstUs, this.#frameUs ?? 1)) <= this.#tickUs / 2 ? 0 : firstUs;
  }

  #noteEnd(timeUs: number, endUs: number | undefined): void {
    this.#frameCount++;
    if (timeUs <= this.#lastTimeUs) return;
    const paceUs = this.#lastTimeUs === -Infinity ? 0 : (timeUs - this.#lastTimeUs) / this.#frameCount;
    this.#lastTimeUs = timeUs;
    this.#frameCount = 0;
    this.#endUs = endUs ?? roundUs(timeUs + paceUs);
    this.#isEndExact = endUs !== undefined;
  }
}

/**
 * Moves audio times onto the packet boundaries that they were rounded from. It keeps no running count, so a packet has
 * the same time wherever reading began.
 */
export class AudioTiming implements Timing {
  readonly #codec: AudioCodec;
  readonly #framesPerUs: number;
  readonly #toleranceFrames: number;
  readonly #defaultDurationUs: number | undefined;
  #anchorUs: number | undefined;
  #firstPacketFrames: number | undefined;
  #lacksHistory: boolean = false;
  #endUs: number = 0;
  #isEndExact: boolean = false;

  /** Packets are counted from `anchorUs`, or else from the first block. */
  constructor(tickUs: number, defaultDurationUs: number | undefined, codec: AudioCodec, anchorUs?: number) {
    this.#anchorUs = anchorUs;
    this.#codec = codec;
    this.#framesPerUs = codec.format.sampleRate / 1e6;
    this.#toleranceFrames = TOLERANCE_TICKS * tickUs * this.#framesPerUs;
    this.#defaultDurationUs = defaultDurationUs;
  }

  get endUs(): number {
    return this.#endUs;
  }

  get isEndExact(): boolean {
    return this.#isEndExact;
  }

  place(stated: StatedTime, frames: readonly Frame[]): FrameTime[] {
    const anchorUs = (this.#anchorUs ??= stated.timeUs);
    let frame = this.#startFrame(stated.timeUs);
    const fallbackUs = this.#defaultDurationUs ?? (stated.durationUs ?? 0) / frames.length;
    const counts = frames.map(
      ({ data, encryption }) =>
        (encryption ? undefined : this.#codec.counter?.next(data)) ?? Math.round(fallbackUs * this.#framesPerUs),
    );
    this.#firstPacketFrames ||= counts[0];
    const isGuess = this.#lacksHistory && stated.timeUs !== anchorUs;
    this.#lacksHistory = false;
    if (isGuess) return [];

    const endFrame = counts.reduce((sum, count) => sum + count, frame);
    const paddingFrames = Math.max(0, Math.round(stated.discardPaddingUs * this.#framesPerUs));
    const audibleEndFrame = Math.max(frame, endFrame - paddingFrames);
    this.#endUs = this.#timeOfFrame(audibleEndFrame);
    this.#isEndExact = !counts.includes(0);

    return counts.map((count, i) => {
      const timeUs = this.#timeOfFrame(frame);
      frame += count;
      if (count === 0)
        return { timeUs, durationUs: undefined, trimEndFrames: i === counts.length - 1 ? paddingFrames : 0 };
      const trimEndFrames = Math.min(count, Math.max(0, frame - audibleEndFrame));
      return { timeUs, durationUs: this.#timeOfFrame(frame) - timeUs, trimEndFrames };
    });
  }

  timeOf(statedUs: number): number {
    return this.#timeOfFrame(this.#startFrame(statedUs));
  }

  reset(): void {
    const { counter } = this.#codec;
    this.#lacksHistory = counter?.reset !== undefined;
    counter?.reset?.();
  }

  #startFrame(statedUs: number): number {
    const frame = (statedUs - (this.#anchorUs ?? 0)) * this.#framesPerUs;
    const nearest = this.#codec.counter?.nearestStart?.(frame) ?? nearestMultiple(frame, this.#firstPacketFrames || 1);
    return Math.abs(nearest - frame) <= this.#toleranceFrames ? nearest : Math.round(frame);
  }

  #timeOfFrame(frame: number): number {
    return roundUs((this.#anchorUs ?? 0) - this.#codec.delayUs + frame / this.#framesPerUs);
  }
}

/** Keeps the times of subtitles, which have no grid to be moved onto, and no say in where the media ends. */
export class TextTiming implements Timing {
  readonly endUs: number = 0;
  readonly isEndExact: boolean = false;
  readonly #defaultDurationUs: number | undefined;
  readonly #shiftUs: number;

  /** `shiftUs` is taken off every time. */
  constructor(defaultDurationUs: number | undefined, shiftUs: number) {
    this.#defaultDurationUs = defaultDurationUs;
    this.#shiftUs = shiftUs;
  }

  place({ timeUs, durationUs = this.#defaultDurationUs }: StatedTime, frames: readonly Frame[]): FrameTime[] {
    return frames.map(() => ({
      timeUs: this.timeOf(timeUs),
      durationUs: durationUs && roundUs(durationUs),
      trimEndFrames: 0,
    }));
  }

  timeOf(statedUs: number): number {
    return roundUs(statedUs - this.#shiftUs);
  }

  reset(): void {
    // No subtitle's time depends on another's.
  }
}

function nearestMultiple(value: number, step: number): number {
  return Math.round(value / step) * step;
}

/** Adding zero turns a negative zero into a plain one. */
function roundUs(us: number): number {
  return Math.round(us) + 0;
}
