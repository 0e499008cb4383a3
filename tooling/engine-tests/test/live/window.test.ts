import { PlaybackError } from '@exoweb/common';
import { ClippingMediaSource } from '@exoweb/exoplayer';
import { FakeTimeline, recordEvents, testPlayer } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { connect } from '../playlist/remote-rig';
import { between, LiveRig } from './live-rig';

const FILM = { stream: { live: undefined, durationMs: 12_000 } };

test.each([
  [{ live: {}, startUnixTimeMs: 1_699_999_990_000 }, 8000, 1_699_999_992_000],
  [{ live: {}, startUnixTimeMs: 1_699_999_990_000, clockOffsetMs: -3000 }, 5000, 1_699_999_992_000],
  [{ startUnixTimeMs: 1_699_999_990_000 }, undefined, 1_699_999_992_000],
  [{ live: {} }, undefined, undefined],
])('2 s into %j, the offset is %s', async (window, offsetMs, unixTimeMs) => {
  const timeline = new FakeTimeline({ ...window, defaultPositionUs: 2_000_000 });
  const { player, clock } = testPlayer([{ uri: 'fake:', fakeSource: { timeline } }]);
  player.prepare();
  await clock.advance();
  expect([player.currentLiveOffsetMs, player.currentUnixTimeMs]).toEqual([offsetMs, unixTimeMs]);
});

test('an item with a live setting that is no number is refused', () => {
  expect(() => testPlayer([{ uri: 'fake:', live: { targetOffsetMs: NaN } }])).toThrow(RangeError);
});

describe('on a page', () => {
  test('the window slides with no jump, no reload and little traffic', async () => {
    const rig = new LiveRig({ segmentMs: 200, frameMs: 200, live: { targetOffsetMs: 2000 }, pageDelayMs: 5 });
    const { player, engine } = rig;
    await rig.pauseFor(1000);
    await rig.run(3000);
    const port = rig.channel.ends[1];
    const { postMessage } = port;
    let byteCount = 0;
    port.postMessage = (message) => postMessage(message, (byteCount += JSON.stringify(message).length));
    const first = player.currentUnixTimeMs;
    for (let step = 0; step < 100; step++) {
      await rig.run(50);
      expect(player.currentUnixTimeMs - first).toBeCloseTo((step + 1) * 50 * 1.03, 1);
      expect(player.currentLiveOffsetMs).toBeCloseTo(engine.currentLiveOffsetMs, 1);
      expect(player.bufferedPositionMs).toSatisfy(between(player.currentPositionMs + 2000, player.durationMs + 200));
    }
    const loads = rig.sources[0].loads.map(({ index }) => index);
    expect(loads).toEqual(loads.map((_, at) => loads[0] + at));
    expect([rig.jumps, rig.stallCount]).toEqual([[], 0]);
    expect(byteCount / 5).toBeLessThan(8000);
  });

  test('a seek lands where the page showed, though the window slides while it is on its way', async () => {
    const rig = new LiveRig({ pageDelayMs: 100 });
    await rig.run(3950);
    rig.player.pause();
    rig.player.seekTo(10_000);
    const wanted = rig.player.currentUnixTimeMs;
    await rig.run(1000);
    expect([rig.player.currentUnixTimeMs, rig.player.currentPositionMs]).toEqual([wanted, 8000]);
    expect(rig.jumps).toEqual(['seek']);
  });

  test.each([0, 3_600_000])('a seek to %i ms past the edge goes live', async (pastMs) => {
    const rig = new LiveRig({ pageDelayMs: 5, start: { startPositionMs: 10_000 } });
    await rig.run(2100);
    rig.player.seekTo(rig.player.durationMs + pastMs);
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(6000, 8000));
    await rig.run(500);
    expect(rig.player.isPlaying).toBe(true);
    expect(rig.shownOffsetMs).toSatisfy(between(6000, 8500));
  });

  test('the playing formats cross, and go with stop()', async () => {
    const rig = new LiveRig({ audio: 'separate' });
    const { page } = connect(rig.engine, rig.clock, 5);
    const events = recordEvents(page, ['videoFormat', 'audioFormat']);
    await rig.run(5000);
    page.stop();
    await rig.run(100);
    const idsOf = (name) => events.filter((event) => event[0] === name).map(([, format]) => format?.id);
    expect(idsOf('videoFormat')).toEqual(['video-0', undefined]);
    expect(idsOf('audioFormat')).toEqual(['audio-en', undefined]);
  });
});

test('a start position past the edge goes live', async () => {
  const rig = new LiveRig({ start: { startPositionMs: 3_600_000 } });
  await rig.run(1000);
  expect(rig.shownOffsetMs).toSatisfy(between(6000, 6600));
});

test('a seek that scrubbing holds back keeps its place as the window slides', async () => {
  const rig = new LiveRig();
  await rig.run(1500);
  rig.player.setScrubbingModeEnabled(true);
  rig.player.seekTo(15_000);
  await rig.clock.advance();
  rig.player.seekTo(10_000);
  const wanted = rig.player.currentUnixTimeMs;
  await rig.cutLinkFor(1000);
  await rig.run(400);
  expect([rig.player.currentUnixTimeMs, rig.player.playbackState]).toEqual([wanted, 'ready']);
});

test('after a long pause it plays what it has, and rejoins at the target', async () => {
  const rig = new LiveRig({ start: { startPositionMs: 10_000 } });
  const { player } = rig;
  await rig.run(1000);
  const pausedAt = player.currentUnixTimeMs;
  await rig.pauseFor(120_000);
  expect(player.currentUnixTimeMs).toBe(pausedAt);
  expect(player.currentPositionMs).toBeLessThan(-100_000);
  expect(player.bufferedPositionMs - player.currentPositionMs).toSatisfy(between(50_000, 52_000));
  await rig.runUntil(() => rig.jumps.length > 0);
  expect(player.currentUnixTimeMs - pausedAt).toBeGreaterThan(160_000);
  await rig.run(20_000);
  expect(rig.jumps).toEqual(['internal']);
  expect(player.currentLiveOffsetMs).toSatisfy(between(5990, 6100));
});

describe('prepare() after an error', () => {
  async function failed() {
    let isDown = false;
    const error = new PlaybackError('io-bad-http-status', 'HTTP 401', { httpStatus: 401 });
    const rig = new LiveRig({ getFault: () => (isDown ? { error, times: 99 } : undefined) });
    await rig.run(1000);
    isDown = true;
    await rig.runUntil({ error: true });
    isDown = false;
    return rig;
  }

  test('goes on from the same moment while the window has it', async () => {
    const rig = await failed();
    const { player } = rig;
    const failedAt = player.currentUnixTimeMs;
    await rig.clock.advance(5000);
    player.addMediaItem({ uri: 'fake:later' });
    player.prepare();
    await rig.runUntil({ state: 'ready' });
    expect([player.currentUnixTimeMs, rig.jumps]).toEqual([failedAt, []]);
  });

  test.each([
    ['the window has left the position behind', 60_000, () => {}, ['internal']],
    ['the app has sought to the default position', 12_000, (player) => player.seekToDefaultPosition(), ['seek']],
  ])('goes live if %s, and loads nothing stale', async (_, waitMs, act, jumps) => {
    const rig = await failed();
    await rig.clock.advance(waitMs);
    act(rig.player);
    const { loads, liveEdgeUs } = rig.sources[0];
    loads.length = 0;
    rig.player.prepare();
    await rig.runUntil({ state: 'ready' });
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(6000, 6300));
    expect(loads[0].endUs).toBeGreaterThan(liveEdgeUs - 6_000_000);
    expect(rig.jumps).toEqual(jumps);
  });
});

describe('in a playlist', () => {
  test.each([undefined, 200])('a live item with parts of %s ms is joined at its target', async (partMs) => {
    const rig = new LiveRig({ items: [FILM, {}], live: { partMs } });
    await rig.runUntil({ mediaItemIndex: 1 });
    const targetMs = partMs ? 600 : 6000;
    expect(rig.player.currentLiveOffsetMs).toSatisfy(between(targetMs, targetMs + (partMs ?? 2000) + 50));
    await rig.run(3000);
    expect([rig.jumps, rig.stallCount]).toEqual([['auto-transition'], 0]);
  });

  test('a stream that ends plays out at normal speed, and the next item follows', async () => {
    const rig = new LiveRig({ items: [{ stream: { durationMs: 110_000 } }, FILM], audio: 'muxed' });
    await rig.pauseFor(1000);
    await rig.runUntil(() => !rig.player.isCurrentMediaItemDynamic);
    expect(rig.speeds).toEqual([1, 1.03, 1]);
    await rig.runUntil({ mediaItemIndex: 1, positionMs: 100 });
    const shownUs = rig.screen.shown.slice(-2).map(({ image }) => image.origin.timeUs);
    expect(shownUs).toEqual([109_500_000, 0]);
    expect([rig.jumps, rig.stallCount, rig.speaker.starvedFrames]).toEqual([['auto-transition'], 0, 0]);
  });
});

test('a clip stays on its media while the window slides, and ends', async () => {
  const rig = new LiveRig({ wrap: (source) => new ClippingMediaSource({ source, startMs: 4000, endMs: 12_000 }) });
  await rig.runUntil({ state: 'ended' });
  const shownMs = rig.screen.shown.map(({ image }) => image.origin.timeUs / 1000);
  expect(shownMs).toEqual(Array.from({ length: 16 }, (_, index) => 74_000 + index * 500));
  expect([rig.jumps, rig.speeds]).toEqual([[], [1]]);
});
