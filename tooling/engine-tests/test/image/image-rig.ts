import {
  DecoderAudioRenderer,
  DecoderVideoRenderer,
  DefaultMediaSourceFactory,
  ExoPlayerBuilder,
  ExternalPictureDecoderFactory,
  ImageRenderer,
  videoSinkMessage,
} from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import {
  FakeAudioSink,
  FakeClock,
  FakeDataSource,
  FakeDecoderFactory,
  fakePicture,
  FakeVideoSink,
  runPlayerUntil,
} from '@exoweb/test-utils';
import { expect, onTestFinished } from 'vitest';
import { loadedFormats } from '../loaded-formats';

export const [PNG, JPEG, VIDEO, SOUND] = ['image/transparent.png', 'image/turned.jpg', 'slow/vp9.webm', 'opus.webm'];
const resources = Object.fromEntries([PNG, JPEG, VIDEO, SOUND].map((name) => [name, readFixture(name)]));

/** A sink that logs each change of what kind of thing is on it, `black` included. */
export class Screen extends FakeVideoSink {
  log = [];

  show(picture, format, size) {
    super.show(picture, format, size);
    const name = format.type === 'video' ? 'video' : format.codec.replace('image/', '');
    if (name !== 'video' || this.log.at(-1) !== name) this.log.push(name);
  }

  clear() {
    super.clear();
    this.log.push('black');
  }
}

/** The engine with video, image and audio renderers. After each test it checks that nothing was left open. */
export function imageRig({ imageDecoder, videoDecoder, hasSink = true } = {}) {
  const clock = new FakeClock();
  const screen = new Screen({ clock });
  const sink = hasSink ? screen : undefined;
  const supportsFormat = ({ codec }) => (codec === 'external-picture' ? 'unsupported' : 'supported');
  const images = new FakeDecoderFactory({
    clock,
    createOutput: fakePicture,
    decodeTimeMs: 200,
    supportsFormat,
    ...imageDecoder,
  });
  const videos = new FakeDecoderFactory({ clock, createOutput: fakePicture, holdCount: 2, ...videoDecoder });
  const createOutput = () => ({ sampleRate: 12_000, channels: [new Float32Array(240)] });
  const speaker = new FakeAudioSink({ device: { sampleRate: 12_000, channelCount: 2 } });
  const dataSource = new FakeDataSource({ clock, resources });
  const sources = new DefaultMediaSourceFactory({ dataSource, containerFormats: loadedFormats });
  const player = new ExoPlayerBuilder()
    .setClock(clock)
    .setRenderersFactory(() => [
      new DecoderVideoRenderer({ decoderFactories: [videos], sink }),
      new ImageRenderer({ decoderFactories: [images, new ExternalPictureDecoderFactory()], sink }),
      new DecoderAudioRenderer({ decoderFactories: [new FakeDecoderFactory({ clock, createOutput })], sink: speaker }),
    ])
    .setMediaSourceFactory(sources)
    .build();
  onTestFinished(async () => {
    player.release();
    await clock.advance(1000);
    expect([images, videos].map((each) => each.openOutputCount + each.openDecoderCount)).toEqual([0, 0]);
  });
  const runUntil = (goal) => runPlayerUntil(player, clock, goal);
  return {
    clock,
    screen,
    images,
    sources,
    player,
    runUntil,
    load(...items) {
      if (items[0].createPeriod) player.setMediaSources(items);
      else player.setMediaItems(items.map((item) => (item.uri ? item : { uri: item })));
      player.prepare();
    },
    playUntil(goal) {
      player.play();
      return runUntil(goal);
    },
    setSink(other) {
      for (const renderer of player.renderers) player.sendMessage(renderer, videoSinkMessage(other));
    },
    async untilError() {
      player.play();
      await clock.runUntil(() => player.error);
      return player.error;
    },
  };
}
