import {
  ClippingMediaSource,
  WrappingMediaSource,
  FilteringMediaSource,
  MergingMediaSource,
  DefaultMediaSourceFactory,
  SingleWindowConcatenatingMediaSource,
} from '@exoweb/exoplayer';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, FakeClock, FakeDataSource, testPlayer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { loadedFormats } from '../loaded-formats';
import { EngineRig, media } from '../engine/engine-rig';

/** The frames whose interval meets a clip. */
function framesIn(file, startMs = 0, endMs = Infinity) {
  const { framesUs } = media[file];
  return framesUs.filter((timeUs, at) => timeUs < endMs * 1000 && (framesUs[at + 1] ?? Infinity) > startMs * 1000);
}

const shownOf = (rig) => rig.screen.shown.map(({ image }) => image.origin.timeUs);
const itemOf = (rig, [file, startMs, endMs]) => ({ ...rig.item(file), clip: { startMs, endMs } });

function rigWith(clips, options) {
  const rig = new EngineRig([], options);
  rig.player.setMediaItems(clips.map((clip) => itemOf(rig, clip)));
  rig.player.prepare();
  return rig;
}

function sourceOf(rig, clip) {
  const factory = new DefaultMediaSourceFactory({ dataSource: rig.network, containerFormats: loadedFormats });
  return factory.createMediaSource(itemOf(rig, clip));
}

/** The fake sound's left channel is its time in the file. */
function expectSound(rig, clips) {
  const heard = rig.speaker.heard();
  const framesPerMs = rig.speaker.device.sampleRate / 1000;
  let at = 0;
  for (const [, startMs, endMs] of clips) {
    expect(heard[at] * 1000).toBeCloseTo(startMs, -0.4);
    at += (endMs - startMs) * framesPerMs;
    expect(heard[at - 1] * 1000).toBeCloseTo(endMs, -0.4);
  }
  expect(heard.length).toBe(at);
}

test.each(['h264-aac.mp4', 'vp9-opus.webm', 'mp4/fragmented.mp4', 'matroska/streamed.webm'])(
  'clips of %s give exactly their frames and samples',
  async (file) => {
    // The ends fall on successive frames, and so on each place in a run of B-frames.
    const clips = [0, 1, 2, 3].map((step) => [file, 310 + 150 * step, 1110 + 34 * step]);
    const rig = rigWith(clips);
    await rig.playUntil({ state: 'ended' });
    expect(shownOf(rig)).toEqual(clips.flatMap((clip) => framesIn(...clip)));
    expectSound(rig, clips);
    await rig.releaseAndCheck();
  },
);

/** Plays one clip of a 12 s file on renderers that only note their samples. */
async function playLong(uri, clip) {
  const clock = new FakeClock();
  const bytes = readFixture(uri);
  const dataSource = new FakeDataSource({ clock, resources: { [uri]: bytes }, chunkBytes: 500, delayMs: 10 });
  const factory = new DefaultMediaSourceFactory({ dataSource, containerFormats: loadedFormats });
  const rig = testPlayer([{ uri, clip }], { clock, configure: (builder) => builder.setMediaSourceFactory(factory) });
  await rig.playUntil({ state: 'ended' });
  rig.player.release();
  return { ...rig, bytes, requests: dataSource.requests };
}

test('loading stops after the clip', async () => {
  const { bytes, requests } = await playLong('h264-aac-long.mp4', { startMs: 1100, endMs: 1600 });
  expect(requests).toHaveLength(1);
  expect(requests[0].bytesLoaded).toBeLessThan(bytes.length * 0.4);
});

test("a file is opened at the clip's start while its window is still a placeholder", async () => {
  const startsUs = [];
  class Probe extends WrappingMediaSource {
    createPeriod(id) {
      const period = super.createPeriod(id);
      const prepare = period.prepare.bind(period);
      return Object.assign(period, { prepare: (atUs, onUpdate) => (startsUs.push(atUs), prepare(atUs, onUpdate)) });
    }
  }
  const clock = new FakeClock();
  const dataSource = new FakeDataSource({ clock, resources: { file: readFixture('aac.m4a') } });
  const files = new DefaultMediaSourceFactory({ dataSource, containerFormats: loadedFormats });
  const createMediaSource = ({ uri, clip }) =>
    new ClippingMediaSource({ source: new Probe({ source: files.createMediaSource({ uri }) }), ...clip });
  const items = [3700, 3800].map((startMs) => ({ uri: 'file', clip: { startMs } }));
  const { playUntil } = testPlayer(items, {
    clock,
    configure: (builder) => builder.setMediaSourceFactory({ createMediaSource }),
  });
  await playUntil({ state: 'ended' });
  expect(startsUs).toEqual([3_700_000, 3_800_000]);
});

test('a clip of frames that are far apart loads on until it is sure of its last', async () => {
  const { video, bytes } = await playLong('slow/h264-aac-long.mp4', { startMs: 1000, endMs: 2300 });
  const { samples } = (await extractAll(bytes)).tracks.find(({ format }) => format.type === 'video');
  expect(video.presented.map(({ sample }) => sample.timeUs)).toEqual(
    samples.map(({ timeUs }) => timeUs).filter((timeUs) => timeUs >= 1e6 && timeUs < 2.3e6),
  );
});

test('a seek back into a clip shows its end again', async () => {
  const rig = rigWith([['h264-aac.mp4', 1310, 2110]]);
  await rig.playUntil({ state: 'ended' });
  rig.player.seekTo(0);
  await rig.playUntil({ state: 'ended' });
  const frames = framesIn('h264-aac.mp4', 1310, 2110);
  expect(shownOf(rig)).toEqual([...frames, ...frames]);
  await rig.releaseAndCheck();
});

test.each(['h264-aac.mp4', 'matroska/streamed.webm'])('a clip past the end of %s is an error', async (file) => {
  const rig = rigWith([[file, 60_000]]);
  await rig.playUntil({ error: true });
  expect(rig.player.error.code).toBe('clip-invalid');
  expect(shownOf(rig)).toEqual([]);
  await rig.releaseAndCheck();
});

test('clips of files join in one window, which outlasts a stop', async () => {
  const clips = [
    ['h264-aac.mp4', 1310, 1810],
    ['vp9-opus.webm', 3500, 3900],
    ['h264-aac.mp4', 100, 400],
  ];
  const rig = new EngineRig([]);
  const parts = clips.map((clip) => ({ source: sourceOf(rig, clip) }));
  rig.player.setMediaSource(new SingleWindowConcatenatingMediaSource({ parts }));
  await rig.playUntil({ state: 'ended' });
  // Each part's time counts from the start of its clip.
  expect(shownOf(rig)).toEqual(clips.flatMap((clip) => framesIn(...clip).map((timeUs) => timeUs - clip[1] * 1000)));
  expectSound(
    rig,
    clips.map(([file, startMs, endMs]) => [file, 0, endMs - startMs]),
  );

  rig.player.stop();
  rig.player.pause();
  rig.player.seekTo(710);
  rig.player.prepare();
  await rig.runUntil({ state: 'ready' });
  expect(shownOf(rig).at(-1)).toBe(framesIn('vp9-opus.webm', 3710)[0] - 3_500_000);
  expect(rig.player).toMatchObject({ durationMs: 1200, currentPositionMs: 710 });
  await rig.releaseAndCheck();
});

test("one file's pictures play with another's sound", async () => {
  const rig = new EngineRig([]);
  const sources = [
    new FilteringMediaSource({ source: sourceOf(rig, ['h264-aac.mp4', 510, 3000]), trackTypes: ['video'] }),
    sourceOf(rig, ['opus.webm', 2000, 3000]),
  ];
  rig.player.setMediaSource(new MergingMediaSource({ sources, alignsWindows: true, clipsToShortest: true }));
  await rig.playUntil({ state: 'ended' });
  expect(shownOf(rig)).toEqual(framesIn('h264-aac.mp4', 510, 1510));
  expect(rig.speaker.heard().length).toBe(rig.speaker.device.sampleRate);
  expect(rig.player.durationMs).toBe(1000);
  await rig.releaseAndCheck();
});
