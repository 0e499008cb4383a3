import { PlaybackError } from '@exoweb/common';
import {
  ClippingMediaSource,
  DecoderAudioRenderer,
  DecoderVideoRenderer,
  DefaultLoadControl,
  ExoPlayerBuilder,
} from '@exoweb/exoplayer';
import {
  CapturingRenderer,
  FakeAdaptiveMediaSource,
  FakeAudioSink,
  FakeClock,
  FakeDecoderFactory,
  FakeLink,
  fakePicture,
  FakeVideoSink,
  runPlayerUntil,
} from '@exoweb/test-utils';
import { expect } from 'vitest';

/** Few pictures and little sound keep the tests quick. */
export const FRAME_MS = 200;
const PACKET_MS = 160;
const SAMPLE_RATE = 4000;

export function range(startMs, endMs, stepMs = FRAME_MS) {
  return Array.from({ length: Math.ceil((endMs - startMs) / stepMs) }, (_, i) => startMs + i * stepMs);
}

/** A fault that no retry cures. */
export function httpFault(httpStatus, atPosition) {
  return {
    error: new PlaybackError('io-bad-http-status', `HTTP ${httpStatus}`, { httpStatus }),
    atPosition,
    times: 99,
  };
}

/** The left channel is the time in the period in seconds, plus one, and the right says which stream it is. */
function fakeSound({ origin }) {
  const times = new Float32Array((PACKET_MS * SAMPLE_RATE) / 1000);
  for (let i = 0; i < times.length; i++) times[i] = 1 + origin.timeUs / 1e6 + i / SAMPLE_RATE;
  const streams = new Float32Array(times.length).fill(origin.streamId === 'audio-fr' ? 2 : 1);
  return { sampleRate: SAMPLE_RATE, channels: [times, streams] };
}

/** Never holds playback up, as the real one does not. */
class SubtitleRenderer extends CapturingRenderer {
  get isReady() {
    return true;
  }

  get isEnded() {
    return true;
  }

  render(positionUs) {
    const dueUs = super.render(positionUs);
    return dueUs > positionUs ? dueUs : undefined;
  }
}

/** The whole engine on a made-up adaptive stream, whose choices of quality the test makes. */
export class ChunkRig {
  clock = new FakeClock();
  /** What the AdaptiveSelection answers. */
  wanted = 0;
  findRescue = () => undefined;
  countChunksToKeep = (_, chunks) => chunks.length;
  sources = [];
  warnings = [];
  sizes = [];
  /** How often playback has gone from ready to buffering, seeks included. */
  stallCount = 0;
  passCount = 0;
  /** Pictures that were decoded without the one before them in their encoding. */
  corrupt = [];

  constructor({ bitsPerSecond = 20e6, decoder, buffering, items = [{}], ...options } = {}) {
    const { clock } = this;
    this.link = new FakeLink({ clock, trace: bitsPerSecond });
    let last;
    const failsOn = ({ isKeyframe, origin }) => {
      const follows = origin.encodingIndex === last?.encodingIndex && origin.decodeIndex === last.decodeIndex + 1;
      if (!isKeyframe && !follows) this.corrupt.push(origin);
      last = origin;
      return false;
    };
    const holdCount = options.isReordered ? 1 : 0;
    this.videoDecoders = new FakeDecoderFactory({ clock, createOutput: fakePicture, holdCount, failsOn, ...decoder });
    this.audioDecoders = new FakeDecoderFactory({ clock, createOutput: fakeSound });
    this.screen = new FakeVideoSink({ clock });
    this.speaker = new FakeAudioSink({ device: { sampleRate: SAMPLE_RATE, channelCount: 2 } });
    this.text = new SubtitleRenderer('text');
    const createSelection = (formats) => ({
      select: ({ excluded }) => [this.wanted, ...formats.keys()].find((at) => at < formats.length && !excluded.has(at)),
      findRescue: (...args) => this.findRescue(...args),
      countChunksToKeep: (...args) => this.countChunksToKeep(...args),
    });
    const createMediaSource = (mediaItem) => {
      const source = new FakeAdaptiveMediaSource({
        clock,
        mediaItem,
        createSelection,
        durationMs: 12_000,
        segmentMs: 2000,
        frameMs: FRAME_MS,
        packetMs: PACKET_MS,
        network: { link: this.link, delayMs: 20, chunkBytes: 100_000 },
        ...options,
      });
      this.sources.push(source);
      return mediaItem.clip ? new ClippingMediaSource({ source, ...mediaItem.clip }) : source;
    };
    this.video = new DecoderVideoRenderer({ decoderFactories: [this.videoDecoders], sink: this.screen });
    const audio = new DecoderAudioRenderer({ decoderFactories: [this.audioDecoders], sink: this.speaker });
    const render = this.video.render.bind(this.video);
    this.video.render = (positionUs) => (this.passCount++, render(positionUs));
    this.player = new ExoPlayerBuilder()
      .setClock(clock)
      .setLoadControl(new DefaultLoadControl(buffering))
      .setRenderersFactory(() => [this.video, audio, this.text])
      .setMediaSourceFactory({ createMediaSource })
      .build();
    let state;
    this.player.on('playbackState', () => {
      if (state === 'ready' && this.player.playbackState === 'buffering') this.stallCount++;
      state = this.player.playbackState;
    });
    this.player.on('warning', (warning) => this.warnings.push(warning));
    this.player.on('videoSize', () => this.sizes.push(this.player.videoSize?.height));
    this.player.setMediaItems(items.map((item, index) => ({ uri: `fake:${index}`, id: `${index}`, ...item })));
    this.player.prepare();
  }

  get source() {
    return this.sources[0];
  }

  /** The times of the pictures shown, in their periods. */
  get shownMs() {
    return this.screen.shown.map(({ image }) => image.origin.timeUs / 1000);
  }

  get currentMs() {
    return this.screen.current?.image.origin.timeUs / 1000;
  }

  /** Each change of encoding on screen, as [time, encoding]. */
  get switches() {
    const origins = this.screen.shown.map(({ image }) => image.origin);
    return origins
      .filter(({ encodingIndex }, i) => encodingIndex !== origins[i - 1]?.encodingIndex)
      .map(({ timeUs, encodingIndex }) => [timeUs / 1000, encodingIndex]);
  }

  /** The unbroken stretches of sound that were heard, as [from, to] in their periods. */
  get heardMs() {
    const runs = [];
    const stepMs = 1000 / SAMPLE_RATE;
    for (const value of this.speaker.heard()) {
      if (value === 0) continue;
      const timeMs = (value - 1) * 1000;
      if (Math.abs(timeMs - runs.at(-1)?.[1]) < stepMs / 2) runs.at(-1)[1] = timeMs + stepMs;
      else runs.push([timeMs, timeMs + stepMs]);
    }
    return runs.filter(([from, to]) => to - from > 2).map((run) => run.map(Math.round));
  }

  /** The segments asked for, as 'encoding:segment'. */
  loads(streamId = 'video') {
    const own = (this.source?.loads ?? []).filter((load) => load.streamId === streamId);
    return own.map(({ encodingIndex, index }) => `${encodingIndex}:${index}`);
  }

  select(parameters) {
    this.player.setTrackSelectionParameters({ ...this.player.trackSelectionParameters, ...parameters });
  }

  chooseQuality(index) {
    this.select({ overrides: index === undefined ? {} : { video: { groupId: 'video', trackIndices: [index] } } });
  }

  runUntil(goal) {
    return runPlayerUntil(this.player, this.clock, goal);
  }

  playUntil(goal) {
    this.player.play();
    return this.runUntil(goal);
  }

  /** Plays to the end. Every picture must have come once and the sound whole, with no stall. */
  async expectFlawless(endMs = 12_000) {
    await this.playUntil({ state: 'ended' });
    expect(this.shownMs).toEqual(range(0, endMs));
    expect(this.heardMs).toEqual([[0, endMs]]);
    expect({ stalls: this.stallCount, starved: this.speaker.starvedFrames }).toEqual({ stalls: 0, starved: 0 });
    await this.releaseAndCheck();
  }

  async releaseAndCheck() {
    this.player.release();
    await this.clock.advance(1);
    expect({
      corrupt: this.corrupt,
      pictures: this.videoDecoders.openOutputCount,
      requests: this.sources.filter(({ dataSource }) => dataSource.openRequestCount > 0).length,
      sources: this.sources.filter(({ isReleased }) => !isReleased).length,
      tasks: this.clock.pendingTaskCount,
    }).toEqual({ corrupt: [], pictures: 0, requests: 0, sources: 0, tasks: 0 });
  }
}
