import { PlaybackError } from '@exoweb/common';
import { ClippingMediaSource, MaskingMediaSource } from '@exoweb/exoplayer';
import { FakeTimeline } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { fake, playerOf, runsOf } from './source-rig';

const clip = (source, startMs, endMs, options) => new ClippingMediaSource({ source, startMs, endMs, ...options });

test('clips play their part, one after another, and take as long as it lasts', async () => {
  const a = fake('a', 10_000);
  const { player, clock, video, audio, playUntil } = playerOf(clip(a, 1200, 2400), clip(a, 9000, 99_000));
  expect(player.durationMs).toBe(1200);
  await playUntil({ state: 'ready' });
  const startMs = clock.nowMs();
  await playUntil({ state: 'ended' });
  expect(runsOf(video)).toEqual(['a 1200-2400', 'a 9000-10000']);
  expect(runsOf(audio)).toEqual(runsOf(video));
  expect(player.durationMs).toBe(1000);
  expect(clock.nowMs() - startMs).toBeCloseTo(2200, -1);
});

test('only the clip is loaded, and a failure past it does no harm', async () => {
  const loadsUs = [];
  const getError = (atUs) => (loadsUs.push(atUs), atUs >= 7e6 ? new PlaybackError('io-network', 'cut') : undefined);
  const { player, video, playUntil } = playerOf(clip(fake('a', 60_000, { getError }), 5000, 6800));
  await playUntil({ state: 'ended' });
  expect(loadsUs).toEqual([undefined, 5e6, 6e6, 7e6]);
  expect(runsOf(video)).toEqual(['a 5000-6800']);
  expect(player.bufferedPositionMs).toBe(1800);
});

test('a clip over several periods leaves out those that it does not touch', async () => {
  const source = fake('a', 4000, { window: { periodCount: 4 }, timelineDelayMs: 20 });
  const { player, video, playUntil } = playerOf(clip(source, 1600, 2400));
  await playUntil({ state: 'ended' });
  expect(runsOf(video)).toEqual(['a 600-1000', 'a 0-400']);
  expect(source.createdPeriodIds.map(({ periodUid }) => periodUid)).toEqual(['1', '2']);
  expect(player.durationMs).toBe(800);
});

test.each([
  [100, 800],
  [1500, 800],
  [900, 800],
])('a keyframe seek to %i ms stays inside the clip', async (targetMs, reachedMs) => {
  const { player, runUntil } = playerOf(clip(fake('a', 10_000), 1200, 2800));
  player.setSeekParameters({ toleranceBeforeMs: Infinity, toleranceAfterMs: Infinity });
  player.prepare();
  await runUntil({ state: 'ready' });
  player.seekTo(targetMs);
  await runUntil({ state: 'ready' });
  expect(player.currentPositionMs).toBe(reachedMs);
});

test.each([
  ['past the end', {}, 1000, /starts at 1000 ms, but fake:b ends at 1000 ms/],
  ['in unseekable media', { isSeekable: false }, 500, /not seekable/],
])('a start %s is an error once playback gets there', async (_, window, startMs, message) => {
  const bad = new MaskingMediaSource({ source: fake('b', 1000, { window, timelineDelayMs: 10 }) });
  const { player, video, playUntil } = playerOf(fake('a'), clip(bad, startMs));
  await playUntil({ error: true });
  expect(player.error).toMatchObject({ code: 'clip-invalid', message: expect.stringMatching(message) });
  expect(runsOf(video)).toEqual(['a 0-1000']);
});

test.each([[-1, 5], [5, 5], [NaN, 5], [0, NaN], [Infinity]])('a clip from %d to %d is refused', (startMs, endMs) => {
  expect(() => clip(fake('a'), startMs, endMs)).toThrow(RangeError);
});

test.each([
  [false, 24_000, false],
  [true, 26_000, true],
])('in a live window, movesWithLiveWindow: %s', async (movesWithLiveWindow, startMs, isDynamic) => {
  const liveAt = (positionInFirstPeriodUs) =>
    new FakeTimeline({
      durationUs: 30e6,
      defaultPositionUs: 23e6,
      positionInFirstPeriodUs,
      isDynamic: true,
      periods: [{ uid: 'p', durationUs: undefined }],
    });
  const source = fake('a', 0, { timeline: liveAt(0) });
  const options = { isRelativeToDefaultPosition: true, movesWithLiveWindow };
  const { player, clock, video, playUntil } = playerOf(clip(source, 1000, 5000, options));
  await playUntil({ positionMs: 3000 });
  source.setTimeline(liveAt(2e6));
  await clock.advance(5000);
  expect(player.currentTimeline.getWindow(0)).toMatchObject({
    positionInFirstPeriodUs: startMs * 1000,
    durationUs: 4e6,
    isDynamic,
  });
  expect(runsOf(video)).toEqual([`a 24000-${startMs + 4000}`]);
  expect(player.playbackState).toBe(isDynamic ? 'buffering' : 'ended');
});
