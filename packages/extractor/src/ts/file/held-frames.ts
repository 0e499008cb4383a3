import type { Format } from '@exoweb/common';
import type { ElementaryStream } from '../streams/elementary-stream';
import type { Frame } from '../streams/frame-reader';

/** A frame that is waiting to be written. */
export interface HeldFrame {
  readonly stream: ElementaryStream;
  readonly frame: Frame;
  /** The stream's format at the time. */
  readonly format: Format;
}

const MAX_BYTES: number = 48 * 1024 * 1024;
const MAX_COUNT: number = 50_000;
/** Sound that starts no more than this before the first picture is the encoder's delay. */
const MAX_PRIMING_US: number = 100_000;

/** Frames that wait until it is known where time starts, or whether a seek has landed early enough. */
export class HeldFrames {
  readonly frames: HeldFrame[] = [];
  /** The first frame of each stream. */
  readonly firsts: Map<ElementaryStream, HeldFrame> = new Map();
  #byteLength: number = 0;

  get isFull(): boolean {
    return this.#byteLength > MAX_BYTES || this.frames.length > MAX_COUNT;
  }

  /** If these are the first frames of a file, the time at which it starts. */
  get originUs(): number {
    let [pictureUs, soundUs] = [Infinity, Infinity];
    for (const { stream, frame, format } of this.firsts.values()) {
      if (format.type === 'video') pictureUs = Math.min(pictureUs, frame.timeUs);
      if (format.type !== 'audio') continue;
      const primingUs = this.frames.reduce(
        (sum, held) => sum + (held.stream === stream ? held.frame.primingUs! : 0),
        0,
      );
      soundUs = Math.min(soundUs, frame.timeUs + primingUs);
    }
    const originUs = soundUs < pictureUs - MAX_PRIMING_US ? soundUs : pictureUs;
    return originUs < Infinity ? originUs : 0;
  }

  add(stream: ElementaryStream, frame: Frame): void {
    const held = { stream, frame, format: stream.format! };
    this.frames.push(held);
    if (!this.firsts.has(stream)) this.firsts.set(stream, held);
    this.#byteLength += frame.data.length;
  }
}
