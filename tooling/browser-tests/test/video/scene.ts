// The video renderer with real decoders and a real sink, and just enough of a loop to drive it. Runs on any thread.
import { systemClock } from '@exoweb/common';
import { createVideoDecoderFactories } from '@exoweb/decoder-webcodecs';
import { DecoderVideoRenderer, videoSinkMessage } from '@exoweb/exoplayer';
import { createVideoSink } from '@exoweb/output/sinks';
import { extractAll, FakeRendererHost, FakeSampleStream } from '@exoweb/test-utils';

const OFFSET_US = 1_000_000_000_000;

const codecs = [];
const frames = [];
const track = (list, item) => (list.push(item), item);
const { clone } = VideoFrame.prototype;
VideoFrame.prototype.clone = function () {
  return track(frames, clone.call(this));
};
globalThis.VideoFrame = new Proxy(VideoFrame, { construct: (Frame, args) => track(frames, new Frame(...args)) });
globalThis.VideoDecoder = class extends VideoDecoder {
  constructor({ output, error }) {
    super({ output: (frame) => output(track(frames, frame)), error });
    codecs.push({ codec: this, error });
  }
};

const host = new FakeRendererHost(systemClock);
const renderer = new DecoderVideoRenderer({ decoderFactories: createVideoDecoderFactories() });
renderer.init(host);
const sinks = [];
let stream, cancel, startedAtMs, failure;
let baseUs = OFFSET_US;

const positionUs = () =>
  baseUs + (renderer.state === 'started' ? Math.round((performance.now() - startedAtMs) * 1000) : 0);

function wake(delayMs = 0) {
  cancel?.();
  cancel = systemClock.schedule(delayMs, () => {
    if (renderer.state === 'disabled' || failure) return;
    try {
      const deadlineUs = renderer.render(positionUs());
      if (deadlineUs !== undefined && renderer.state === 'started') wake((deadlineUs - positionUs()) / 1000);
    } catch (error) {
      failure = error;
    }
  });
}
host.onWake = wake;

async function until(condition) {
  while (!failure && !condition()) await new Promise((resolve) => setTimeout(resolve, 2));
  if (failure) throw failure;
}

export const scene = {
  setOutput(handle, options) {
    renderer.handleMessage(videoSinkMessage(track(sinks, createVideoSink(handle, options))));
  },

  /** `keyframes` replaces the flags: the indexes of the samples to mark. */
  async load(name, { format, keyframes, damagedIndex, positionMs = 0 } = {}) {
    const { tracks } = await extractAll(new Uint8Array(await (await fetch(`/media/${name}`)).arrayBuffer()));
    const video = tracks.find((each) => each.format.type === 'video');
    const samples = video.samples.map((sample, i) => ({
      ...sample,
      isKeyframe: keyframes?.includes(i) ?? sample.isKeyframe,
      data: i === damagedIndex ? sample.data.map(() => 0xff) : sample.data,
    }));
    stream = FakeSampleStream.of({ ...video.format, ...format }, samples);
    stream.seekTo(positionMs * 1000);
    baseUs = OFFSET_US + positionMs * 1000;
    if (renderer.state === 'enabled') renderer.disable();
    const input = { stream, formats: [], mediaItem: { uri: name }, offsetUs: OFFSET_US, startPositionUs: baseUs };
    renderer.enable(input, baseUs, false);
    wake();
    await until(() => renderer.isReady);
  },

  async seek(positionMs) {
    baseUs = OFFSET_US + positionMs * 1000;
    stream.seekTo(positionMs * 1000);
    renderer.resetPosition(baseUs);
    wake();
    await until(() => renderer.isReady);
  },

  async play() {
    startedAtMs = performance.now();
    renderer.start();
    wake();
    await until(() => renderer.isEnded);
    renderer.stop();
    return renderer.counters;
  },

  /** Stops the clock at each frame until it has been shown, so that no frame is lost however busy the machine is. */
  async step(fromFrame, toFrame) {
    for (let number = fromFrame; number <= toFrame; number++) {
      const { renderedCount } = renderer.counters;
      baseUs = OFFSET_US + Math.round(((number + 0.5) * 1_000_000) / 30);
      wake();
      await until(() => renderer.counters.renderedCount > renderedCount);
    }
    return renderer.counters;
  },

  /** Does what a browser does when it takes back an idle codec. */
  async reclaim() {
    const { codec, error } = codecs.at(-1);
    await until(() => codec.decodeQueueSize === 0);
    await new Promise((resolve) => setTimeout(resolve, 100));
    codec.close();
    error(new DOMException('Codec reclaimed due to inactivity.', 'QuotaExceededError'));
  },

  reset() {
    renderer.disable();
    renderer.reset();
  },

  release() {
    renderer.disable();
    renderer.release();
    for (const sink of sinks) sink.release();
  },

  openCounts: () => ({
    decoders: codecs.filter(({ codec }) => codec.state !== 'closed').length,
    frames: frames.filter((frame) => frame.codedWidth > 0).length,
  }),
};
