import { DecoderVideoRenderer } from '@exoweb/exoplayer';
import {
  FakeClock,
  FakeDecoderFactory,
  fakePicture,
  FakeRendererHost,
  FakeSampleStream,
  fakeSamples,
  fakeVideoFormat,
  FakeVideoSink,
} from '@exoweb/test-utils';
import { expect, onTestFinished } from 'vitest';

export const OFFSET_US = 1_000_000_000;

/** 25 frames a second, with a keyframe each second. */
export function plainSamples(endMs, options = {}) {
  return fakeSamples({ endUs: endMs * 1000, keyframeInterval: 25, ...options });
}

export function plainStream(endMs, format = fakeVideoFormat) {
  return FakeSampleStream.of(format, plainSamples(endMs));
}

export function range(startMs, endMs, stepMs = 40) {
  return Array.from({ length: Math.ceil((endMs - startMs) / stepMs) }, (_, i) => startMs + i * stepMs);
}

/**
 * Drives a video renderer as the playback loop does: only on a wake or at the deadline that it returns. Times are
 * milliseconds from the start of the first stream. After each test it checks that nothing was left open.
 */
export class VideoRig {
  clock = new FakeClock();
  host = new FakeRendererHost(this.clock);
  error;
  renderCount = 0;
  #baseUs = OFFSET_US;
  #baseMs = 0;
  #cancel;
  #stream;
  #isBlocked = false;

  constructor({ decoders = [{}], latencyMs = 0, hasSink = true } = {}) {
    const { clock } = this;
    this.sink = new FakeVideoSink({ clock, latencyMs });
    this.factories = decoders.map(
      (options) => new FakeDecoderFactory({ clock, createOutput: fakePicture, ...options }),
    );
    this.factory = this.factories[0];
    this.renderer = new DecoderVideoRenderer({
      decoderFactories: this.factories,
      sink: hasSink ? this.sink : undefined,
    });
    this.renderer.init(this.host);
    this.host.onWake = () => this.wake();
    onTestFinished(async () => {
      this.disable();
      this.renderer.release();
      await clock.advance(1000);
      expect(this.factories.map((each) => each.openOutputCount + each.openDecoderCount)).toEqual(decoders.map(() => 0));
    });
  }

  get positionUs() {
    const elapsedMs = this.renderer.state === 'started' ? this.clock.nowMs() - this.#baseMs : 0;
    return this.#baseUs + Math.round(elapsedMs * 1000 * this.host.settings.playbackParameters.speed);
  }

  get shownMs() {
    return this.sink.shown.map(({ timeUs }) => (timeUs - OFFSET_US) / 1000);
  }

  get fedMs() {
    return this.factory.samples.map(({ timeUs }) => (timeUs - OFFSET_US) / 1000);
  }

  enable(stream, { positionMs = 0, startMs = positionMs, offsetMs = 0, isJoining = false } = {}) {
    this.#moveTo(positionMs);
    this.renderer.enable(this.#input(stream, offsetMs, startMs), this.#baseUs, isJoining);
    this.wake();
  }

  replace(stream, { startMs, offsetMs = startMs, uri }) {
    this.renderer.replaceStream(this.#input(stream, offsetMs, startMs, uri));
    this.wake();
  }

  /** Enables, waits for the renderer to be ready, and starts. The clock's time is then the result. */
  async play(stream, options) {
    this.enable(stream, options);
    await this.until(() => this.renderer.isReady);
    this.start();
    return this.clock.nowMs();
  }

  start() {
    this.#baseMs = this.clock.nowMs();
    this.renderer.start();
    this.wake();
  }

  stop() {
    if (this.renderer.state !== 'started') return;
    this.#baseUs = this.positionUs;
    this.renderer.stop();
    this.wake();
  }

  seek(positionMs) {
    this.stop();
    this.#moveTo(positionMs);
    this.#stream.seekTo(this.#baseUs - OFFSET_US);
    this.renderer.resetPosition(this.#baseUs);
    this.wake();
  }

  disable() {
    this.stop();
    if (this.renderer.state === 'enabled') this.renderer.disable();
  }

  setSpeed(speed) {
    this.host.settings = { ...this.host.settings, playbackParameters: { speed, pitch: 1 } };
  }

  /** Lets time pass with no call to the renderer, as on a busy thread. */
  async block(durationMs) {
    this.#isBlocked = true;
    await this.clock.advance(durationMs);
    this.#isBlocked = false;
    this.wake();
  }

  until(condition) {
    return this.clock.runUntil(condition);
  }

  untilEnded() {
    return this.until(() => this.renderer.isEnded);
  }

  wake(delayMs = 0) {
    this.#cancel?.();
    this.#cancel = this.clock.schedule(delayMs, () => this.#render());
  }

  #render() {
    if (this.renderer.state === 'disabled' || this.#isBlocked || this.error) return;
    this.renderCount++;
    try {
      const deadlineUs = this.renderer.render(this.positionUs);
      if (deadlineUs === undefined || this.renderer.state !== 'started') return;
      this.wake((deadlineUs - this.positionUs) / 1000 / this.host.settings.playbackParameters.speed);
    } catch (error) {
      this.error = error;
    }
  }

  #moveTo(positionMs) {
    this.#baseUs = OFFSET_US + Math.round(positionMs * 1000);
  }

  #input(stream, offsetMs, startMs, uri = 'https://example.com/films/film.mkv?token=secret') {
    this.#stream = stream;
    const offsetUs = OFFSET_US + offsetMs * 1000;
    stream.seekTo(Math.round((startMs - offsetMs) * 1000));
    return {
      stream,
      formats: [],
      isContinued: stream.isContinued,
      mediaItem: { uri },
      offsetUs,
      startPositionUs: OFFSET_US + Math.round(startMs * 1000),
    };
  }
}
