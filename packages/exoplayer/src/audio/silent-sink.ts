import type { Clock } from '@exoweb/common';
import type { AudioSchedule, AudioSink, AudioSinkHost, AudioSinkStatus } from './audio-sink';
import { countFrames } from './timed-pcm';

const SAMPLE_RATE = 48_000;

/** Counts frames off by the clock and plays nothing. It lets the sound set the pace when there is no device. */
export class SilentSink implements AudioSink {
  readonly status: AudioSinkStatus = { state: 'ready', device: { sampleRate: SAMPLE_RATE, channelCount: 2 } };
  readonly queueDepthUs: number = 0;
  readonly latencyUs: number = 0;
  /** Set by `init`. */
  #clock!: Clock;
  /** What ties frames to the clock, while playing. */
  #pace: AudioSchedule | undefined;
  #isAwaitingSchedule: boolean = false;
  #writtenFrames: number = 0;
  #playedFrames: number = 0;

  get playedFrames(): number {
    this.#catchUp();
    return this.#playedFrames;
  }

  get firstReplaceableFrame(): number {
    return this.playedFrames + SAMPLE_RATE / 100;
  }

  get isAwaitingSchedule(): boolean {
    this.#catchUp();
    return this.#isAwaitingSchedule;
  }

  init({ clock }: AudioSinkHost): void {
    this.#clock = clock;
  }

  prepare(): void {}

  write(channels: readonly Float32Array[]): void {
    this.replace(this.#writtenFrames, channels);
  }

  replace(frame: number, channels: readonly Float32Array[]): void {
    this.#catchUp();
    this.#writtenFrames = frame + countFrames({ channels, sampleRate: SAMPLE_RATE });
  }

  play(schedule?: AudioSchedule): void {
    this.#pace = schedule ?? { frame: this.playedFrames, atMs: this.#clock.nowMs() };
    this.#isAwaitingSchedule = schedule !== undefined;
  }

  pause(): void {
    this.#catchUp();
    this.#pace = undefined;
    this.#isAwaitingSchedule = false;
  }

  flush(): void {
    this.pause();
    this.#writtenFrames = this.#playedFrames = 0;
  }

  setGain(): void {}

  release(): void {}

  #catchUp(): void {
    const pace = this.#pace;
    if (!pace) return;
    const nowMs = this.#clock.nowMs();
    const frame = pace.frame + Math.round(((nowMs - pace.atMs) * SAMPLE_RATE) / 1000);
    this.#playedFrames = Math.max(this.#playedFrames, Math.min(frame, this.#writtenFrames));
    if (frame < this.#writtenFrames) this.#isAwaitingSchedule &&= frame < pace.frame;
    // A queue that has run dry goes on from where it stopped.
    else if (!this.#isAwaitingSchedule) this.#pace = { frame: this.#playedFrames, atMs: nowMs };
  }
}
