import {
  DecoderAudioRenderer,
  DecoderVideoRenderer,
  DefaultLoadControl,
  DefaultMediaSourceFactory,
  ExoPlayerBuilder,
} from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import {
  extractAll,
  FakeAudioSink,
  FakeClock,
  FakeDataSource,
  FakeDecoderFactory,
  fakePicture,
  FakeVideoSink,
  runPlayerUntil,
} from '@exoweb/test-utils';
import { expect } from 'vitest';
import { loadedFormats } from '../loaded-formats';

export const FILES = [
  'h264-aac.mp4',
  'short-audio.mp4',
  'short-video.mp4',
  'vp9-opus.webm',
  'aac.m4a',
  'opus.webm',
  'h264.mp4',
  'two-languages.mp4',
  'h264-mp3.mp4',
  'mp4/moov-last.mp4',
  'mp4/edit-after-keyframe.mp4',
  'mp4/fragmented.mp4',
  'matroska/streamed.webm',
];

const resources = Object.fromEntries(FILES.map((name) => [name, readFixture(name)]));
/** For each file: the times of its frames in order, and when its sound ends. */
export const media = {};
for (const name of FILES) {
  const { tracks } = await extractAll(resources[name]);
  const timesOf = (type) =>
    tracks.find(({ format }) => format.type === type)?.samples.map(({ timeUs }) => timeUs) ?? [];
  media[name] = { framesUs: timesOf('video').sort((a, b) => a - b), soundUntilUs: timesOf('audio').at(-1) ?? 0 };
}

/** Sound is decoded at this fraction of its rate, which keeps the tests quick. */
const RATE_DIVISOR = 4;

/** The left channel is the time in the file, in seconds, and the right is the item's number. */
function fakeSound({ origin }, { codec, sampleRate }) {
  const length = (codec === 'opus' ? 960 : codec.startsWith('mp4a.40') ? 1024 : 1152) / RATE_DIVISOR;
  const rate = sampleRate / RATE_DIVISOR;
  const times = new Float32Array(length).map((_, i) => origin.timeUs / 1e6 + i / rate);
  return { sampleRate: rate, channels: [times, new Float32Array(length).fill(Number(origin.id))] };
}

/** Makes a renderer's samples say where they are from, which a decoder cannot otherwise tell. */
function withOrigins(Renderer) {
  const mark = (input) => {
    const { stream, mediaItem } = input;
    const add = (read) =>
      typeof read === 'object' ? { ...read, origin: { id: mediaItem.id, timeUs: read.timeUs } } : read;
    const marked = {
      peek: () => add(stream.peek()),
      read: () => add(stream.read()),
      skipToKeyframe: (timeUs) => stream.skipToKeyframe(timeUs),
      get endTimeUs() {
        return stream.endTimeUs;
      },
    };
    return { ...input, stream: marked };
  };
  return class extends Renderer {
    renderCount = 0;
    enable(input, ...rest) {
      super.enable(mark(input), ...rest);
    }
    replaceStream(input) {
      super.replaceStream(mark(input));
    }
    render(positionUs) {
      this.renderCount++;
      return super.render(positionUs);
    }
  };
}

class ProbedAudioSink extends FakeAudioSink {
  #pieces = [];

  write(channels) {
    super.write(channels);
    this.#pieces.push(channels);
  }

  replace(frame, channels) {
    let left = frame;
    this.#pieces = this.#pieces.map((piece) => {
      const kept = piece.map((channel) => channel.subarray(0, left));
      left -= kept[0].length;
      return kept;
    });
    super.replace(frame, channels);
  }

  flush(options) {
    super.flush(options);
    this.#pieces = [];
  }

  /** What is coming out at this moment, if anything. */
  get sounding() {
    if (!this.isPlaying || this.isAwaitingSchedule || this.status.state !== 'ready') return undefined;
    let frame = this.playedFrames;
    for (const [times, ids] of this.#pieces) {
      if (frame < times.length) return ids?.[frame] ? { id: ids[frame], timeMs: times[frame] * 1000 } : undefined;
      frame -= times.length;
    }
    return undefined;
  }
}

/** As real time does, it moves on between any two reads, now and then by much, and its timers fire late. */
function creepingClock(base, seed, creepMs) {
  const random = () => (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff;
  let lastMs = 0;
  const nowMs = () => (lastMs = Math.max(lastMs, base.nowMs()) + (random() < 0.01 ? 2 * random() : creepMs));
  return {
    nowMs,
    unixTimeMs: () => base.unixTimeMs(),
    schedule: (delayMs, run) => base.schedule(nowMs() - base.nowMs() + (delayMs > 0 ? delayMs + 3 * random() : 0), run),
  };
}

/** The whole engine on real files, with only the network, the decoders, the sinks and time made up. */
export class EngineRig {
  clock = new FakeClock();
  /** The type of the track whose next sample fails to decode. */
  failingType;
  /** Whether the packet at a time in its file decodes to silence. */
  isSilent = () => false;
  #itemCount = 0;

  constructor(files, { creepSeed, creepMs = 0.005, network, decoder, buffering, sinkState, containerFormats } = {}) {
    const clock = creepSeed ? creepingClock(this.clock, creepSeed, creepMs) : this.clock;
    const failsFor = (type) => () => this.failingType === type && !(this.failingType = undefined);
    const common = { clock, ...decoder };
    this.network = new FakeDataSource({ clock, resources, chunkBytes: 2000, ...network });
    this.videoDecoders = new FakeDecoderFactory({
      ...common,
      createOutput: fakePicture,
      holdCount: 2,
      failsOn: failsFor('video'),
    });
    this.audioDecoders = new FakeDecoderFactory({
      ...common,
      createOutput: (sample, format) => {
        const sound = fakeSound(sample, format);
        if (this.isSilent(sample.origin.timeUs)) sound.channels.forEach((channel) => channel.fill(0));
        return sound;
      },
      decodeTimeMs: (decoder?.decodeTimeMs ?? 0) / 8,
      failsOn: failsFor('audio'),
    });
    this.screen = new FakeVideoSink({ clock });
    const device = { sampleRate: 48_000 / RATE_DIVISOR, channelCount: 2 };
    this.speaker = new ProbedAudioSink({ device, state: sinkState });
    this.player = new ExoPlayerBuilder()
      .setClock(clock)
      .setLoadControl(new DefaultLoadControl(buffering))
      .setRenderersFactory(() => [
        new (withOrigins(DecoderVideoRenderer))({ decoderFactories: [this.videoDecoders], sink: this.screen }),
        new (withOrigins(DecoderAudioRenderer))({ decoderFactories: [this.audioDecoders], sink: this.speaker }),
      ])
      .setMediaSourceFactory(
        new DefaultMediaSourceFactory({
          dataSource: this.network,
          containerFormats: containerFormats ?? loadedFormats,
        }),
      )
      .build();
    this.player.setMediaItems(files.map((file) => this.item(file)));
    this.player.prepare();
  }

  get renderCount() {
    return Math.max(...this.player.renderers.map(({ renderCount }) => renderCount));
  }

  item(uri) {
    return { uri, id: String(++this.#itemCount) };
  }

  setBlocked(isBlocked) {
    this.speaker.setStatus(isBlocked ? { state: 'blocked' } : { state: 'ready', device: this.speaker.device });
  }

  runUntil(goal) {
    return runPlayerUntil(this.player, this.clock, goal);
  }

  playUntil(goal) {
    this.player.play();
    return this.runUntil(goal);
  }

  async releaseAndCheck() {
    this.player.release();
    await this.clock.advance(100);
    expect({
      pictures: this.videoDecoders.openOutputCount,
      decoders: this.videoDecoders.openDecoderCount + this.audioDecoders.openDecoderCount,
      requests: this.network.openRequestCount,
      tasks: this.clock.pendingTaskCount,
    }).toEqual({ pictures: 0, decoders: 0, requests: 0, tasks: 0 });
  }
}
