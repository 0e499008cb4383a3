import type { Sample } from '@exoweb/common';
import type { MpegAudioHeader } from '../codecs/mpeg-audio';
import type { Frame } from './frame-reader';
import type { Summary } from './summary-frame';

/** Every sample rate of MPEG audio divides this, so a count of ticks stays exact even if the rate changes. */
export const TICKS_PER_SECOND: number = 14_112_000;
/** A layer III decoder's output lags by this many samples, which the encoder's figures leave out. */
const DECODER_DELAY: number = 529;

/** How long a frame lasts. */
export function ticksOf({ sampleCount, sampleRate }: MpegAudioHeader): number {
  return sampleCount * (TICKS_PER_SECOND / sampleRate);
}

/** Converts between ticks, which count all that is decoded from the first frame on, and the times of the recording. */
export class Timing {
  /** The length of all the frames, if the file states it. */
  readonly statedTicks: number | undefined;
  /** How much of the decoder's last output is not the recording. */
  readonly paddingTicks: number;
  readonly #delayTicks: number;

  constructor(first: MpegAudioHeader, summary: Summary | undefined, iTunSmpb: string | undefined) {
    // A comment can outlive the encoding that it was written for. The encoder's own frame cannot.
    const iTunes = summary?.gaps || first.layer !== 3 ? undefined : parseITunSmpb(iTunSmpb, first.sampleCount);
    const gaps = summary?.gaps ?? iTunes;
    const frameCount = summary?.frameCount ?? iTunes?.frameCount;
    const sampleTicks = TICKS_PER_SECOND / first.sampleRate;
    this.statedTicks = frameCount === undefined ? undefined : frameCount * ticksOf(first);
    this.#delayTicks = gaps ? (gaps.delay + DECODER_DELAY) * sampleTicks : 0;
    this.paddingTicks = gaps && frameCount ? Math.max(0, gaps.padding - DECODER_DELAY) * sampleTicks : 0;
  }

  /** The tick that is heard at `timeUs`, or at most the padding's length before it. */
  toTicks(timeUs: number): number {
    return Math.floor((timeUs / 1e6) * TICKS_PER_SECOND) + this.#delayTicks;
  }

  /** The duration of the recording if its frames end at `ticks`, and the stated ones at `paddedEnd`. */
  toDurationUs(ticks: number, paddedEnd: number = this.statedTicks ?? Infinity): number {
    return Math.max(0, this.#toUs(ticks - this.#paddingBefore(ticks, paddedEnd)));
  }

  /** Makes the sample for a frame that starts at `ticks`, where the padding is what comes just before `paddedEnd`. */
  toSample({ header, data }: Frame, ticks: number, paddedEnd: number = this.statedTicks ?? Infinity): Sample {
    const end = ticks + ticksOf(header);
    // Frames beyond the stated ones, as in files that were joined, follow on from where the padding began.
    const shift = ticks >= paddedEnd ? this.paddingTicks : 0;
    const timeUs = this.#toUs(ticks - shift);
    const durationUs = this.#toUs(end - shift) - timeUs;
    const trimmed = this.#paddingBefore(end, paddedEnd) - this.#paddingBefore(ticks, paddedEnd);
    if (trimmed === 0) return { timeUs, durationUs, isKeyframe: true, data };
    const trimEndFrames = Math.round((trimmed * header.sampleRate) / TICKS_PER_SECOND);
    return { timeUs, durationUs, isKeyframe: true, data, trimEndFrames };
  }

  #paddingBefore(ticks: number, paddedEnd: number): number {
    return Math.max(0, Math.min(this.paddingTicks, ticks - (paddedEnd - this.paddingTicks)));
  }

  #toUs(ticks: number): number {
    return Math.round(((ticks - this.#delayTicks) / TICKS_PER_SECOND) * 1e6);
  }
}

// The hexadecimal fields are: reserved, delay, padding, length. The digits that must be zero keep out absurd values.
function parseITunSmpb(
  text: string | undefined,
  samplesPerFrame: number,
): { delay: number; padding: number; frameCount: number | undefined } | undefined {
  const match = /^\s*[\da-f]{8} 0000([\da-f]{4}) 0000([\da-f]{4}) 0{7}([\da-f]{9})/i.exec(text ?? '');
  const [delay = 0, padding = 0, length = 0] = match?.slice(1).map((digits) => parseInt(digits, 16)) ?? [];
  if (delay === 0 && padding === 0) return undefined;
  return {
    delay,
    padding,
    frameCount: length > 0 ? Math.round((delay + length + padding) / samplesPerFrame) : undefined,
  };
}
