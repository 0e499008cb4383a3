import { timeOfFrame } from '../io/frame-time';
import { splitPacket } from './codecs';
import type { Frame } from './frame-reader';

/** A timestamp up to this far before the first is early. Any other is later, and may have wrapped. */
const MAX_EARLY_MS: number = 3_600_000;
/** A frame this far from the one before may have a damaged timestamp. */
const MAX_GAP_US: number = 60_000_000;
const DEFAULT_FRAME_RATE: number = 30;

/** Turns a file's timestamps into times that start at zero. */
export class Timeline {
  readonly #firstMs: number;
  readonly #startUs: number = 0;

  /** `frames` are the first of the file. Zero is the earliest that they show or play. */
  constructor(frames: readonly Frame[]) {
    const starts = (['audio', 'video'] as const).flatMap(
      (type) => frames.find((frame) => frame.type === type && frame.isKeyframe) ?? [],
    );
    this.#firstMs = (starts[0] ?? frames[0])?.timestampMs ?? 0;
    const timesUs = starts.map((frame) => this.timeOf(frame) + durationOf(frame, frame.codec.delayFrames));
    if (timesUs.length > 0) this.#startUs = Math.min(...timesUs);
  }

  /** The time of a tag's timestamp. */
  toUs(timestampMs: number): number {
    return (((timestampMs - this.#firstMs + MAX_EARLY_MS) >>> 0) - MAX_EARLY_MS) * 1000 - this.#startUs;
  }

  /** When a frame is presented. */
  timeOf({ timestampMs, offsetMs }: Frame): number {
    return this.toUs(timestampMs) + 1000 * offsetMs;
  }

  /** When a frame is over. A picture is taken to last as the stated frame rate says. */
  endOf(frame: Frame): number {
    const { countFrames, format } = frame.codec;
    if (frame.type === 'video')
      return this.timeOf(frame) + timeOfFrame(1, Math.max(1, format.frameRate ?? DEFAULT_FRAME_RATE));
    const count = splitPacket(frame).reduce((sum, data) => sum + (countFrames?.(data) ?? 0), 0);
    return this.timeOf(frame) + durationOf(frame, count);
  }
}

/** Finds where a run of frames ends, without being misled by a lone timestamp that is far out. */
export class EndFinder {
  readonly #timeline: Timeline;
  #lastUs: number | undefined;
  #endUs: number | undefined;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
  }

  /** `undefined` until a frame has been believed. */
  get endUs(): number | undefined {
    return this.#endUs;
  }

  /** Takes the next frame. It is believed if it is near the last, or ends by `durationUs`. */
  add(frame: Frame, durationUs: number = 0): void {
    const endUs = this.#timeline.endOf(frame);
    const isBelieved = endUs <= durationUs || Math.abs(endUs - (this.#lastUs ?? 0)) <= MAX_GAP_US;
    if (isBelieved) this.#endUs = Math.max(this.#endUs ?? 0, endUs);
    this.#lastUs = endUs;
  }
}

/** How long `count` audio frames last in a frame's codec. */
export function durationOf({ codec }: Frame, count: number = 0): number {
  return codec.format.sampleRate ? timeOfFrame(count, codec.format.sampleRate) : 0;
}
