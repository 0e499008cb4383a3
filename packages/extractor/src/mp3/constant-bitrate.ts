import { isSameStream, type MpegAudioHeader } from '../codecs/mpeg-audio';
import { FRAME_OVERHEAD_BYTES, OVERLAP_FRAMES, RESERVOIR_BYTES, type Place } from './frame-index';
import type { Frame } from './frame-reader';
import { ticksOf } from './timing';

/** Where frames fall if they all have the first one's bitrate: a padding slot now and then keeps them on a line. */
export class ConstantBitrate {
  readonly #start: number;
  readonly #header: MpegAudioHeader;
  readonly #frameBytes: number;
  readonly #slackBytes: number;

  constructor({ position, header }: Frame) {
    this.#start = position;
    this.#header = header;
    this.#frameBytes = (header.sampleCount * header.bitrate) / (8 * header.sampleRate);
    this.#slackBytes = header.layer === 1 ? 8 : 2;
  }

  /** The time of a frame, or `undefined` if the frame is not as it would be in such a stream. */
  ticksAt({ position, header }: Frame): number | undefined {
    if (header.bitrate !== this.#header.bitrate || !isSameStream(header, this.#header)) return undefined;
    const index = Math.round((position - this.#start) / this.#frameBytes);
    const isOnLine = Math.abs(this.#start + index * this.#frameBytes - position) <= this.#slackBytes;
    return isOnLine ? index * ticksOf(header) : undefined;
  }

  /** The length of the whole frames that fit before `position`. */
  ticksBefore(position: number): number {
    return Math.floor((position - this.#start + this.#slackBytes) / this.#frameBytes) * ticksOf(this.#header);
  }

  /** A place just ahead of the frame to start from, for the one at `ticks` to sound right. */
  findBefore(ticks: number): Place {
    const reservoirFrames = Math.ceil(
      RESERVOIR_BYTES / Math.max(1, Math.floor(this.#frameBytes) - FRAME_OVERHEAD_BYTES),
    );
    const frameTicks = ticksOf(this.#header);
    const index = Math.max(0, Math.floor(ticks / frameTicks) - OVERLAP_FRAMES - reservoirFrames - 1);
    const offset = Math.max(0, Math.floor(index * this.#frameBytes) - this.#slackBytes);
    return { position: this.#start + offset, ticks: index * frameTicks };
  }
}
