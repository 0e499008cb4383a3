import { ImageRenderer, MergingMediaSource } from '@exoweb/exoplayer';
import { FakeSampleStream, fakeSamples, recordEvents } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { VideoRig } from '../video/video-rig';
import { imageRig, JPEG, PNG, Screen, SOUND, VIDEO } from './image-rig';

const image = (uri, imageDurationMs) => ({ uri, imageDurationMs });

test('an image shows before play, and lasts 5 s by a clock that follows pause and speed', async () => {
  const { player, clock, screen, load, runUntil, playUntil } = imageRig();
  const events = recordEvents(player, ['videoSize', 'renderedFirstFrame']);
  load(PNG);
  await runUntil({ state: 'ready' });
  expect(events.map(([name]) => name).sort()).toEqual(['renderedFirstFrame', 'videoSize']);
  expect([player.durationMs, player.videoSize, screen.log]).toEqual([5000, { width: 320, height: 180 }, ['png']]);
  await playUntil({ positionMs: 1000 });
  player.pause();
  await clock.advance(3000);
  expect(player.currentPositionMs).toBeCloseTo(1000, -1);
  player.setPlaybackSpeed(2);
  const startMs = clock.nowMs();
  await playUntil({ state: 'ended' });
  expect(clock.nowMs() - startMs).toBeCloseTo(2000, -1);
  expect(screen.log).toEqual(['png']);
});

test('images and video join on time, with no black and no wait', async () => {
  const { player, screen, load, runUntil, playUntil, clock } = imageRig();
  load(image(PNG, 1000), VIDEO, image(JPEG, 500), image(PNG, 500), VIDEO);
  await runUntil({ state: 'ready' });
  const events = recordEvents(player, ['playbackState', 'videoSize']);
  const startMs = clock.nowMs();
  await playUntil({ state: 'ended' });
  expect(screen.log).toEqual(['png', 'video', 'jpeg', 'png', 'video']);
  const timesMs = screen.shown.map(({ shownAtMs }) => shownAtMs - startMs);
  expect([1, 11, 12, 13].map((index) => timesMs[index])).toEqual(
    [1000, 3000, 3500, 4000].map((ms) => expect.closeTo(ms, -1)),
  );
  expect(events.map(([, value]) => value)).toEqual([{ width: 180, height: 320 }, { width: 320, height: 180 }, 'ended']);
});

test('the late last frames of a video do not cover the image after it', async () => {
  const { player, screen, load, playUntil } = imageRig({ videoDecoder: { decodeTimeMs: 300 } });
  load(VIDEO, JPEG);
  await playUntil({ state: 'ended' });
  expect(screen.log).toEqual(['video', 'jpeg']);
  expect(player.videoSize).toEqual({ width: 180, height: 320 });
});

test('a seek keeps each picture up until the next is there, and only an item with none is black', async () => {
  const { player, screen, load, runUntil } = imageRig();
  load(JPEG, VIDEO, SOUND);
  await runUntil({ state: 'ready' });
  player.seekTo(4000);
  await runUntil({ state: 'ready' });
  expect(player.currentPositionMs).toBe(4000);
  for (const [index, width] of [
    [1, 320],
    [0, 180],
    [2, undefined],
  ]) {
    player.seekToMediaItem(index);
    await runUntil({ state: 'ready' });
    expect(player.videoSize?.width).toBe(width);
  }
  expect(screen.log).toEqual(['jpeg', 'jpeg', 'video', 'jpeg', 'black']);
});

test('a sink that is set later, or changed, gets the current picture', async () => {
  const { player, clock, screen, load, playUntil, setSink } = imageRig({ hasSink: false });
  load(JPEG, VIDEO, PNG);
  await playUntil({ positionMs: 4000 });
  await clock.advance(1500);
  setSink(screen);
  expect(screen.log).toEqual(['video']);
  await clock.advance(2000);
  const events = recordEvents(player, ['renderedFirstFrame']);
  const other = new Screen({ clock });
  setSink(other);
  await clock.advance(10);
  expect([screen.log, other.log, events.length]).toEqual([['video', 'png', 'black'], ['png'], 1]);
});

test('an image repeats with no black, holding two pictures at most', async () => {
  const { player, clock, screen, images, load, playUntil } = imageRig();
  player.setRepeatMode('one');
  load(image(PNG, 2000));
  await playUntil({ state: 'ready' });
  await clock.advance(7000);
  expect(screen.log).toEqual(['png', 'png', 'png', 'png']);
  expect(images.maxOpenOutputCount).toBe(2);
});

test('an image merged with sound shows for all of the sound, even after a seek past its own end', async () => {
  const { player, screen, sources, load, runUntil, playUntil } = imageRig();
  load(
    new MergingMediaSource({
      sources: [{ uri: SOUND }, image(PNG, 1000)].map((item) => sources.createMediaSource(item)),
    }),
  );
  await playUntil({ positionMs: 2000 });
  player.seekTo(3000);
  await runUntil({ state: 'ended' });
  expect(player.currentPositionMs).toBeCloseTo(4000, -2);
  expect(screen.log).toEqual(['png', 'png']);
});

test('a clip of an image follows a video', async () => {
  const { screen, clock, load, playUntil } = imageRig();
  load(VIDEO, { uri: PNG, clip: { startMs: 4000 } });
  await playUntil({ state: 'ended' });
  expect(screen.log).toEqual(['video', 'png']);
  expect(clock.nowMs()).toBeCloseTo(3000, -2);
});

test.for([0, -1, NaN, Infinity])('a duration of %s is an error that says so', async (durationMs) => {
  const { load, untilError } = imageRig();
  load(image(PNG, durationMs));
  expect((await untilError()).message).toMatch(/^clip-invalid: .*imageDurationMs must be above zero/);
});

test.for([
  ['decoding-failed', { failsOn: () => true }],
  ['decoder-unsupported', { supportsFormat: () => 'unsupported' }],
])('a bad image gives %s once the video before it has played', async ([code, imageDecoder]) => {
  const { screen, load, untilError } = imageRig({ imageDecoder });
  load(VIDEO, PNG);
  expect(await untilError()).toMatchObject({ code, message: expect.stringContaining('image/png in transparent.png') });
  expect(screen.shown).toHaveLength(10);
});

test('a stream of many images shows each at its time, and a seek decodes none before its own', async () => {
  const rig = new VideoRig();
  rig.renderer = new ImageRenderer({ decoderFactories: rig.factories, sink: rig.sink });
  rig.renderer.init(rig.host);
  const samples = fakeSamples({ endUs: 400_000, keyframeInterval: 1 });
  await rig.play(FakeSampleStream.of({ type: 'image', codec: 'image/jpeg' }, samples), { positionMs: 250 });
  await rig.untilEnded();
  expect(rig.shownMs).toEqual([240, 280, 320, 360]);
  expect(rig.fedMs).toEqual(rig.shownMs);
});
