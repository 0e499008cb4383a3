import type { AudioDevice, AudioSchedule, AudioSink, AudioSinkHost, AudioSinkStatus } from '@exoweb/exoplayer';

/** Describes a FakeAudioSink. */
export interface FakeAudioSinkOptions {
  /** 48 kHz stereo by default. */
  readonly device?: AudioDevice;
  /** `ready` by default. */
  readonly state?: 'starting' | 'ready' | 'blocked';
  /** One second by default. */
  readonly queueDepthUs?: number;
}

const REPLACE_LEAD_SECONDS = 0.025;

/** A sink that plays on its host's clock, with no latency and no fades, and records every frame that is heard. */
export class FakeAudioSink implements AudioSink {
  readonly device: AudioDevice;
  readonly queueDepthUs: number;
  readonly latencyUs: number = 0;
  gain: number = 1;
  /** What the last flush asked for. */
  fadesIn: boolean = false;
  isPrepared: boolean = false;
  isReleased: boolean = false;
  #status: AudioSinkStatus;
  #host: AudioSinkHost | undefined;
  #isPlaying: boolean = false;
  #schedule: AudioSchedule | undefined;
  /** Each piece has an array for every speaker. */
  #queue: (readonly Float32Array[])[] = [];
  readonly #heard: (readonly Float32Array[])[] = [];
  #writtenFrames: number = 0;
  #playedFrames: number = 0;
  /** The device's own count of frames, which runs with the clock, up to which the queue has been played. */
  #deviceFrame: number = 0;
  #starvedFrames: number = 0;

  constructor(options: FakeAudioSinkOptions = {}) {
    const { device = { sampleRate: 48_000, channelCount: 2 }, state = 'ready', queueDepthUs = 1_000_000 } = options;
    this.device = device;
    this.queueDepthUs = queueDepthUs;
    this.#status = state === 'ready' ? { state, device } : { state };
  }

  get status(): AudioSinkStatus {
    return this.#status;
  }

  get isPlaying(): boolean {
    return this.#isPlaying;
  }

  get playedFrames(): number {
    this.#catchUp();
    return this.#playedFrames;
  }

  get firstReplaceableFrame(): number {
    return this.playedFrames + Math.round(REPLACE_LEAD_SECONDS * this.device.sampleRate);
  }

  get queuedFrames(): number {
    return this.#writtenFrames - this.playedFrames;
  }

  /** For how many frames it was playing with nothing to play, and then was given more. */
  get starvedFrames(): number {
    return this.#starvedFrames;
  }

  get isAwaitingSchedule(): boolean {
    this.#catchUp();
    return this.#schedule !== undefined;
  }

  /** All that a speaker has played from the queue, end to end and before gain. */
  heard(speaker: number = 0): Float32Array {
    this.#catchUp();
    const samples = new Float32Array(this.#heard.reduce((count, piece) => count + piece[0]!.length, 0));
    let offset = 0;
    for (const piece of this.#heard) {
      samples.set(piece[speaker]!, offset);
      offset += piece[0]!.length;
    }
    return samples;
  }

  /** Changes the status, as the browser would. */
  setStatus(status: AudioSinkStatus): void {
    this.#catchUp();
    this.#status = status;
    this.#host?.wake();
  }

  init(host: AudioSinkHost): void {
    this.#host = host;
  }

  prepare(): void {
    this.isPrepared = true;
  }

  write(channels: readonly Float32Array[]): void {
    if (this.#status.state !== 'ready') throw new Error(`cannot write to a sink that is ${this.#status.state}`);
    if (channels.length > this.device.channelCount) throw new Error(`the sink has no speaker ${channels.length}`);
    const frameCount = channels[0]?.length ?? 0;
    this.#catchUp();
    if (this.#queue.length === 0) this.#starvedFrames += this.#takeIdleFrames();
    this.#queue.push(
      Array.from({ length: this.device.channelCount }, (_, i) => channels[i] ?? new Float32Array(frameCount)),
    );
    this.#writtenFrames += frameCount;
  }

  replace(frame: number, channels: readonly Float32Array[]): void {
    if (frame < this.playedFrames || frame > this.#writtenFrames) throw new Error(`frame ${frame} is not in the queue`);
    while (this.#writtenFrames > frame) {
      const last = this.#queue.pop()!;
      const keptCount = Math.max(0, last[0]!.length - (this.#writtenFrames - frame));
      if (keptCount > 0) this.#queue.push(last.map((channel) => channel.subarray(0, keptCount)));
      this.#writtenFrames -= last[0]!.length - keptCount;
    }
    this.write(channels);
  }

  play(schedule?: AudioSchedule): void {
    this.#catchUp();
    this.#takeIdleFrames();
    this.#isPlaying = true;
    this.#schedule = schedule;
  }

  pause(): void {
    this.#catchUp();
    this.#isPlaying = false;
    this.#schedule = undefined;
  }

  flush({ fadeIn }: { readonly fadeIn: boolean }): void {
    this.pause();
    this.fadesIn = fadeIn;
    this.#queue = [];
    this.#writtenFrames = 0;
    this.#playedFrames = 0;
  }

  setGain(gain: number): void {
    this.gain = gain;
  }

  release(): void {
    this.flush({ fadeIn: false });
    this.isReleased = true;
  }

  #toDeviceFrame(timeMs: number = this.#host?.clock.nowMs() ?? 0): number {
    return Math.round((timeMs * this.device.sampleRate) / 1000);
  }

  #takeIdleFrames(): number {
    const count = this.#toDeviceFrame() - this.#deviceFrame;
    this.#deviceFrame += count;
    return this.#schedule ? 0 : count;
  }

  #catchUp(): void {
    if (!this.#isPlaying || this.#status.state !== 'ready') return void this.#takeIdleFrames();
    const now = this.#toDeviceFrame();
    if (this.#schedule) {
      const startFrame = this.#toDeviceFrame(this.#schedule.atMs) - this.#schedule.frame;
      this.#take(this.#deviceFrame - startFrame - this.#playedFrames);
      if (this.#queue.length === 0 || startFrame + this.#playedFrames >= now) return;
      this.#deviceFrame = startFrame + this.#playedFrames;
      this.#schedule = undefined;
    }
    for (const piece of this.#take(now - this.#deviceFrame)) {
      this.#heard.push(piece);
      this.#deviceFrame += piece[0]!.length;
    }
  }

  #take(frameCount: number): (readonly Float32Array[])[] {
    const pieces: (readonly Float32Array[])[] = [];
    for (let left = frameCount, head = this.#queue[0]; left > 0 && head; head = this.#queue[0]) {
      const count = Math.min(left, head[0]!.length);
      pieces.push(head.map((channel) => channel.subarray(0, count)));
      if (count === head[0]!.length) this.#queue.shift();
      else this.#queue[0] = head.map((channel) => channel.subarray(count));
      this.#playedFrames += count;
      left -= count;
    }
    return pieces;
  }
}
