import type { AudioDevice, AudioSink } from './audio-sink';
import { mixChannels } from './channel-mixer';
import { DISCONTINUITY_US } from './pcm-trimmer';
import { PositionMap } from './position-map';
import { Resampler } from './resampler';
import { countFrames, endTimeOf, frameNearest, sliceFrames, type TimedPcm } from './timed-pcm';

/**
 * A shorter gap is closed up, and the position steps over it. That covers rounded durations, and Matroska durations that
 * include the codec's delay, yet is too short to step over a picture at 60 a second.
 */
const MAX_CLOSED_GAP_US = 12_000;
/** Silence is made in pieces, as a hole may be of any length. */
const SILENCE_PIECE_SECONDS = 0.1;

/**
 * Lays timed sound end to end in a sink, in the device's rate and layout. It fills gaps with silence, drops overlaps,
 * and remembers which time each of the sink's frames stands for.
 */
export class SinkWriter {
  readonly #sink: AudioSink;
  /** Sound that waits for the sink to be ready, or for the silence before it to be written. */
  #waiting: TimedPcm[] = [];
  #map: PositionMap = new PositionMap(0);
  #resampler: Resampler | undefined;
  #writtenUntilUs: number = 0;
  /** Whether the next sound must be placed to the frame, rather than joined to what is before it. */
  #needsExactPlace: boolean = true;
  #writtenFrames: number = 0;
  /** `writtenFrames`, and those that the resampler owes. It keeps its fraction. */
  #acceptedFrames: number = 0;

  constructor(sink: AudioSink) {
    this.#sink = sink;
  }

  /** The time up to which sound has been written. */
  get writtenUntilUs(): number {
    return Math.round(this.#writtenUntilUs);
  }

  /** The time up to which there is sound, written or waiting. */
  get endTimeUs(): number {
    const last = this.#waiting.at(-1);
    return Math.round(Math.max(this.#writtenUntilUs, last ? endTimeOf(last) : 0));
  }

  get hasWaitingSound(): boolean {
    return this.#waiting.length > 0;
  }

  /** Whether anything has been written since the last restart. */
  get hasWritten(): boolean {
    return this.#acceptedFrames > 0;
  }

  /** Whether the last frames need `flushTail` to reach the sink. */
  get hasTail(): boolean {
    return this.#acceptedFrames - this.#writtenFrames > 0.01;
  }

  /** Whether the sink has played all that it was given. */
  get isSinkDry(): boolean {
    return this.#sink.playedFrames >= this.#writtenFrames;
  }

  /** The time of a frame of the sink that is no earlier than any asked for before. */
  timeOf(frame: number): number {
    return this.#map.timeOf(frame);
  }

  /** Takes the next sound. Returns false if all of it is too early to be played. */
  push(pcm: TimedPcm): boolean {
    if (this.#needsExactPlace && frameNearest(pcm, this.#writtenUntilUs) >= countFrames(pcm)) return false;
    this.#waiting.push(pcm);
    return true;
  }

  /** Writes the waiting sound, but stops in any gap that lasts beyond `untilUs`. */
  write(device: AudioDevice, untilUs: number): void {
    for (let pcm = this.#waiting[0]; pcm; pcm = this.#waiting[0]) {
      const gapUs = pcm.timeUs - this.#writtenUntilUs;
      if (gapUs > MAX_CLOSED_GAP_US || gapUs < -DISCONTINUITY_US) this.#needsExactPlace = true;
      const firstFrame = this.#needsExactPlace ? frameNearest(pcm, this.#writtenUntilUs) : 0;
      if (firstFrame < 0) {
        if (this.#writtenUntilUs >= untilUs) return;
        const { sampleRate } = pcm;
        const silence = new Float32Array(Math.min(-firstFrame, Math.ceil(SILENCE_PIECE_SECONDS * sampleRate)));
        this.#convert({ sampleRate, channels: [silence], timeUs: this.#writtenUntilUs }, device);
        continue;
      }
      this.#waiting.shift();
      const rest = sliceFrames(pcm, firstFrame);
      if (!rest) continue;
      this.#needsExactPlace = false;
      this.#convert(rest, device);
    }
  }

  /** Writes what the resampler holds back. Sound that follows no longer joins perfectly. */
  flushTail(): void {
    this.#send(this.#resampler?.drain() ?? []);
    this.#acceptedFrames = this.#writtenFrames;
  }

  /** Flushes the sink, whose first frame will then be at `timeUs`. Keeps the waiting sound from that time on. */
  restart(timeUs: number, fadeIn: boolean): void {
    this.#sink.flush({ fadeIn });
    this.#resampler?.reset();
    this.#map = new PositionMap(timeUs);
    this.#waiting = this.#waiting.filter((pcm) => endTimeOf(pcm) > timeUs);
    this.#writtenUntilUs = timeUs;
    this.#needsExactPlace = true;
    this.#writtenFrames = 0;
    this.#acceptedFrames = 0;
  }

  dropWaitingSound(): void {
    this.#waiting = [];
  }

  #convert(pcm: TimedPcm, device: AudioDevice): void {
    if (this.#resampler?.inputRate !== pcm.sampleRate) {
      this.flushTail();
      this.#resampler = new Resampler(pcm.sampleRate, device.sampleRate);
    }
    this.#map.add({ frame: this.#acceptedFrames, timeUs: pcm.timeUs, usPerFrame: 1e6 / device.sampleRate });
    this.#acceptedFrames += (countFrames(pcm) * device.sampleRate) / pcm.sampleRate;
    this.#writtenUntilUs = endTimeOf(pcm);
    this.#send(this.#resampler.process(mixChannels(pcm.channels, device.channelCount)));
  }

  #send(channels: readonly Float32Array[]): void {
    const frameCount = channels[0]?.length ?? 0;
    if (frameCount === 0) return;
    this.#writtenFrames += frameCount;
    this.#sink.write(channels);
  }
}
