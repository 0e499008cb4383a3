import { systemClock } from '@exoweb/common';
import { WebCodecsAudioDecoderFactory } from '@exoweb/decoder-webcodecs';
import { DecoderAudioRenderer } from '@exoweb/exoplayer';
import { createAudioOutput } from '@exoweb/output';
import { createAudioSink } from '@exoweb/output/sinks';
import { extractAll, FakeRendererHost, FakeSampleStream } from '@exoweb/test-utils';

const ORIGIN_US = 1_000_000_000;
const host = new FakeRendererHost(systemClock);
let stream;
let positionUs = ORIGIN_US;
let readAtMs;
let playWhenReady = true;

export let output;
export let renderer;
/** Pairs of page time and position in milliseconds, while it plays. */
export const positions = [];
/** Every suppression reason that the renderer has given. */
export const reasons = new Set();
export const warnings = () => host.warnings.map(({ message }) => message);
export const positionMs = () => (positionUs - ORIGIN_US) / 1000;

/** Plays a fixture's sound on the page's thread, under the least loop that the Renderer contract allows. */
export async function play(name, { workletUrl, muted = false } = {}) {
  const { tracks } = await extractAll(new Uint8Array(await (await fetch(`/media/${name}`)).arrayBuffer()));
  const { format, samples } = tracks.find((track) => track.format.type === 'audio');
  stream = FakeSampleStream.of(format, samples);
  output = createAudioOutput({ workletUrl });
  const sink = createAudioSink(output.handle);
  renderer = new DecoderAudioRenderer({ decoderFactories: [new WebCodecsAudioDecoderFactory()], sink });
  host.settings = { ...host.settings, muted };
  host.onWake = () => systemClock.schedule(0, pass);
  renderer.init(host);
  const input = {
    stream,
    formats: [format],
    mediaItem: { uri: name },
    offsetUs: ORIGIN_US,
    startPositionUs: ORIGIN_US,
  };
  renderer.enable(input, ORIGIN_US, false);
  setInterval(pass, 20);
}

export function setPlaying(isPlaying) {
  playWhenReady = isPlaying;
  if (isPlaying) output.resume();
  pass();
}

export function setMuted(muted) {
  host.settings = { ...host.settings, muted };
  renderer.onSettingsChanged();
  pass();
}

function pass() {
  const nowMs = performance.now();
  if (readAtMs !== undefined) {
    positionUs = Math.max(positionUs, renderer.mediaClock.positionUs ?? positionUs + (nowMs - readAtMs) * 1000);
    positions.push([nowMs, positionMs()]);
  }
  renderer.render(Math.round(positionUs));
  if (renderer.suppressionReason) reasons.add(renderer.suppressionReason);
  const isRunning = playWhenReady && renderer.isReady && !renderer.suppressionReason;
  readAtMs = isRunning ? nowMs : undefined;
  if (isRunning && renderer.state === 'enabled') renderer.start();
  if (!isRunning && renderer.state === 'started') renderer.stop();
}
