import { decodesAlike } from '../decoder/decoder-slot';
import type { StreamSample } from '../source/sample-stream';
import { endTimeOf, type TimedPcm } from './timed-pcm';

/** More than any codec needs before its output is right. What is earlier is not decoded. */
export const PRE_ROLL_US: number = 400_000;
const KEPT_US = PRE_ROLL_US + 100_000;
/** Bounds what is kept of a stream that runs on past its end. */
const MAX_COUNT = 1024;
/** Timestamps may be rounded to milliseconds, on each side of a join. */
const GRID_US = 2000;

/** A packet that has been decoded. */
export interface RecentPacket {
  readonly sample: StreamSample;
  /** Its time by the count of frames, which is finer than its timestamp. */
  readonly countedUs: number;
  /** Where it ends by its timestamp. */
  readonly endUs: number;
}

/** The last packets of a stream, from which a decoder can be led into a stream that carries the same encoding on. */
export class RecentPackets {
  /** Where the sound that is to be played ends. */
  playedUntilUs: number | undefined;
  #packets: RecentPacket[] = [];

  /** Notes a sample with all of its sound, and the part of that which is to be played. */
  add(sample: StreamSample, sound: TimedPcm, played: TimedPcm | undefined): void {
    const packets = this.#packets;
    if (played) this.playedUntilUs = endTimeOf(played);
    while (packets[0] && packets[0].endUs < (this.playedUntilUs ?? sound.timeUs) - KEPT_US) packets.shift();
    // Padding marks the end of an encoding, and priming its start.
    if (sample.trimEndFrames || sample.trimStartFrames) this.#packets = [];
    else if (packets.length < MAX_COUNT) {
      packets.push({ sample, countedUs: sound.timeUs, endUs: sample.timeUs + endTimeOf(sound) - sound.timeUs });
    }
  }

  /** Whether a packet of the next stream is too early to matter, and the decoder can start without it. */
  isBeforePreRoll({ timeUs, format }: StreamSample): boolean {
    // Only xHE-AAC has packets that decoding cannot start from.
    return format.codec !== 'mp4a.40.42' && timeUs < (this.playedUntilUs ?? -Infinity) - PRE_ROLL_US;
  }

  /** The packets that come before the next stream's first. There are none if it is of another encoding. */
  findLeadIn(first: StreamSample): readonly RecentPacket[] {
    const end = this.#packets.findIndex(({ endUs }) => Math.abs(endUs - first.timeUs) <= GRID_US) + 1;
    const packets = this.#packets.slice(0, first.trimStartFrames ? 0 : end);
    const alike = packets.slice(packets.findLastIndex(({ sample }) => !decodesAlike(sample.format, first.format)) + 1);
    const start = alike.findIndex(({ sample }) => sample.isKeyframe);
    return start < 0 ? [] : alike.slice(start);
  }

  clear(): void {
    this.#packets = [];
    this.playedUntilUs = undefined;
  }
}
