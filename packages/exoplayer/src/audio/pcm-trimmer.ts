import type { PcmBuffer } from '../decoder/decoder';
import type { RendererInput } from '../renderer/renderer';
import type { StreamSample } from '../source/sample-stream';
import { RecentPackets } from './recent-packets';
import { countFrames, endTimeOf, frameNearest, sliceFrames, type TimedPcm } from './timed-pcm';

/** A timestamp further than this from the count of frames marks a hole or an overlap. A nearer one may be jitter. */
export const DISCONTINUITY_US: number = 50_000;
/** How far the count may stray from the timestamps, on average, before it is moved to them. */
const MAX_DRIFT_US = 5000;
/** The weight of each packet in that average. */
const DRIFT_SMOOTHING = 1 / 8;

interface Packet {
  readonly sample: StreamSample;
  readonly input: RendererInput;
  /** Where the stream's sound starts to be played. */
  readonly startUs: number;
}

/**
 * Gives decoded sound its time by counting frames from a stream's first sample, and cuts off what is not to be played:
 * all before the stream's start, priming and padding, and all after the stream's end.
 */
export class PcmTrimmer {
  /** What the next stream may need of the last. */
  readonly recent: RecentPackets = new RecentPackets();
  /** The samples whose output is still to come. */
  #packets: Packet[] = [];
  #lastInput: RendererInput | undefined;
  /** The counted time of the next output. Absent when the count must start again from a timestamp. */
  #nextTimeUs: number | undefined;
  #driftUs: number = 0;

  /** The stream that the last output was from. */
  get lastInput(): RendererInput | undefined {
    return this.#lastInput;
  }

  /** The stream that the next output will be from, if a sample is in the decoder. */
  get nextInput(): RendererInput | undefined {
    return this.#packets[0]?.input;
  }

  /** Notes a sample, in renderer time, that has gone to the decoder. Its stream is played from `startUs`. */
  expect(sample: StreamSample, input: RendererInput, startUs: number): void {
    this.#packets.push({ sample, input, startUs });
  }

  /** Takes the output of the oldest sample. Returns the part to play, if there is one. */
  trim(pcm: PcmBuffer): TimedPcm | undefined {
    const packet = this.#packets.shift();
    if (!packet) throw new Error('an audio decoder gave more outputs than it was given samples');
    const { sample, input, startUs } = packet;
    const frameCount = countFrames(pcm);
    if (input !== this.#lastInput || frameCount === 0) this.#nextTimeUs = undefined;
    if (input !== this.#lastInput) this.recent.clear();
    this.#lastInput = input;
    if (frameCount === 0) return undefined;

    // HE-AAC that is not signalled decodes to twice the rate, and twice the frames, that its container counts in.
    const rateFactor = pcm.sampleRate / (sample.format.sampleRate ?? pcm.sampleRate);
    const paddingCount = Math.round((sample.trimEndFrames ?? 0) * rateFactor);
    const primingCount = Math.round((sample.trimStartFrames ?? 0) * rateFactor);
    const primingUs = (primingCount * 1e6) / pcm.sampleRate;
    const timeUs = this.#place(sample.timeUs + primingUs) - primingUs;
    const unpadded = sliceFrames({ ...pcm, timeUs }, primingCount, frameCount - paddingCount);
    // The packet after padding starts where the padding began.
    this.#nextTimeUs = unpadded && endTimeOf(unpadded);
    if (!unpadded) return undefined;
    const endUs = (input.stream.endTimeUs ?? Infinity) + input.offsetUs;
    const played = sliceFrames(unpadded, frameNearest(unpadded, startUs), frameNearest(unpadded, endUs));
    this.recent.add(sample, unpadded, played);
    return played;
  }

  /** Says that the decoder has let out all that it will. */
  onDrained(): void {
    this.#packets = [];
  }

  /** Forgets everything, because the decoder has been reset. */
  reset(): void {
    this.#packets = [];
    this.#lastInput = undefined;
    this.recent.clear();
  }

  #place(stampUs: number): number {
    const countedUs = this.#nextTimeUs;
    if (countedUs === undefined || Math.abs(stampUs - countedUs) > DISCONTINUITY_US) {
      this.#driftUs = 0;
      return stampUs;
    }
    const driftUs = this.#driftUs + (stampUs - countedUs - this.#driftUs) * DRIFT_SMOOTHING;
    const correctionUs = Math.abs(driftUs) > MAX_DRIFT_US ? driftUs : 0;
    this.#driftUs = driftUs - correctionUs;
    return countedUs + correctionUs;
  }
}
