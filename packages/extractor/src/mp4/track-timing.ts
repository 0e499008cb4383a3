import type { Sample } from '@exoweb/common';
import { malformed } from '../io/malformed';
import type { Track } from './movie';
import type { SampleDescription } from './sample-description';
import type { SampleInfo } from './sample-list';
import { rescale, ticksToUs } from './ticks';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Where a track sits in its period. */
export interface Placement {
  /** The time in the media that becomes zero. */
  readonly originUs: number;
  /** The media time at which the track stops being presented, or Infinity. */
  readonly end: number;
  /** The period's duration, if it is known. */
  readonly durationUs: number | undefined;
}

/** Turns a track's stored times into the period's, by its edit. */
export class TrackTiming {
  readonly #track: Track;
  readonly #placement: Placement;

  constructor(track: Track, placement: Placement) {
    this.#track = track;
    this.#placement = placement;
  }

  /** The time in the period of a media time. */
  toUs(time: number): number {
    const { edit, timescale } = this.#track;
    return ticksToUs(time - edit.start + edit.delay, timescale) - this.#placement.originUs;
  }

  /** Makes the Sample, or returns `undefined` for one that is of no use. */
  toSample(info: SampleInfo, data: Uint8Array, description: SampleDescription): Sample | undefined {
    const { time, duration, isSync: isKeyframe } = info;
    const { type, timescale } = this.#track;
    if (type !== 'video' && time >= this.#placement.end) return undefined;
    const startUs = this.toUs(time);
    const timeUs = startUs + this.#hidingShiftUs(info);
    const durationUs = duration > 0 ? this.toUs(time + duration) - startUs : undefined;
    if (!Number.isSafeInteger(timeUs)) throw malformed(`track ${this.#track.id} has a sample time out of range`);
    const sample: Writable<Sample> = { timeUs, durationUs, isKeyframe, data: description.unpack?.(data) ?? data };
    const trimEndFrames = type === 'audio' ? this.#paddingFrames(info, data, description) : 0;
    if (trimEndFrames > 0) sample.trimEndFrames = trimEndFrames;
    const encryption = info.encryption?.at(info.index, data.length);
    if (encryption) sample.encryption = encryption;
    if (description.hasMediaTimes) sample.documentTimeUs = ticksToUs(time, timescale);
    return sample;
  }

  // A sample outside the edit must be decoded and not presented, which holds for times outside the period. Where the
  // edit starts late or ends early, such samples are moved there.
  #hidingShiftUs({ time, duration }: SampleInfo): number {
    const { edit, timescale } = this.#track;
    const { end, durationUs = 0 } = this.#placement;
    if (time >= end) return Math.max(0, durationUs - this.toUs(end));
    return time < edit.start && time + duration <= edit.start ? -ticksToUs(edit.delay, timescale) : 0;
  }

  #paddingFrames({ time, duration }: SampleInfo, data: Uint8Array, description: SampleDescription): number {
    const { end } = this.#placement;
    const { format, packetFrames } = description;
    if (time + duration < end || !format.sampleRate) return 0;
    const toFrames = (ticks: number): number => rescale(ticks, this.#track.timescale, format.sampleRate!);
    // A writer may have shortened the last packet's duration, so its length is asked of the codec.
    const frames = (format.protection ? undefined : packetFrames?.(data)) ?? toFrames(duration);
    return frames - toFrames(end - time);
  }
}
