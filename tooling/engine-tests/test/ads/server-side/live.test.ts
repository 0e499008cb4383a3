import { LiveDataSource, LiveStream } from '@exoweb/origin';
import { FakeClock } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { DrainingRenderer } from '../../hls/live/draining-renderer';
import { play } from './stitched-rig';

function follow(manifest, options, stitching) {
  const clock = new FakeClock();
  const stream = new LiveStream({ clock, audio: false, ...options });
  const uris = [];
  const dataSource = new LiveDataSource(stream, { delayMs: 40, onRequest: ({ uri }) => void uris.push(uri) });
  const pictures = new DrainingRenderer('video');
  const rig = play({ uri: `https://live.test/${manifest}`, live: { minSpeed: 1, maxSpeed: 1 } }, stitching, {
    clock,
    dataSource,
    renderers: [pictures],
  });
  return Object.assign(rig, { stream, uris, pictures });
}

const STREAMS = [
  ['index.m3u8', {}],
  ['index.mpd', { dash: { periodMs: 8000 } }],
];

test.each(STREAMS)(
  'in %s breaks come, early or late, and go, with no effect on playback',
  async (manifest, options) => {
    const [plain, rig] = [undefined, { breaks: [] }].map((stitching) => follow(manifest, options, stitching));
    for (const each of [plain, rig]) await each.playUntil(() => each.player.isPlaying);
    const zeroMs = rig.player.currentUnixTimeMs;
    const at = (id, ms, durationMs) => ({ id, startUnixTimeMs: zeroMs + ms, ads: [{ durationMs }] });
    const steps = [
      [2000, [at('a', 3100, 3000)]],
      [4000, [at('a', 3100, 9000)]],
      [8000, [at('a', 3100, 4000)]],
      [15_000, [at('missed', 9000, 1000), at('late', 14_000, 3000)]],
      [20_000, [at('b', 21_000, 2000)]],
      [26_000, []],
    ];
    let nowMs = 0;
    for (const [ms, breaks] of steps) {
      for (const { clock } of [plain, rig]) await clock.advance(ms - nowMs);
      nowMs = ms;
      rig.setBreaks(...breaks);
    }
    expect(rig.told()).toEqual(['a0', 'late0', 'b0'].flatMap((ad) => [`start ${ad}`, `complete ${ad}`]));
    expect(rig.events.find(({ groupId }) => groupId === 'late').positionUs).toBeCloseTo(1e6, -5);
    expect([rig.stallCount, rig.jumps, rig.warnings, rig.player.error]).toEqual([0, [], [], undefined]);
    expect(rig.uris).toEqual(plain.uris);
    // The two loops wake at different times, so one may have yet to read the latest picture.
    expect(Math.abs(rig.pictures.sampleCount - plain.pictures.sampleCount)).toBeLessThan(2);
    expect(rig.player.currentLiveOffsetMs).toBeCloseTo(plain.player.currentLiveOffsetMs, -1);
    await rig.releaseAndCheck();
  },
);

test('a start in the middle of a live break is in its ad, and earlier breaks do not play', async () => {
  const onStreamTimeline = (timeline) => {
    const { startUnixTimeMs, defaultPositionUs } = timeline.getWindow(0);
    startMs ??= startUnixTimeMs + defaultPositionUs / 1000;
    return [
      { id: 'old', startUnixTimeMs: startMs - 3000, ads: [{ durationMs: 500 }] },
      { id: 'now', startUnixTimeMs: startMs - 1500, ads: [{ durationMs: 1000 }, { durationMs: 2000 }] },
    ];
  };
  let startMs;
  const rig = follow('index.m3u8', {}, { onStreamTimeline });
  await rig.playUntil(() => rig.player.isPlaying);
  expect([rig.player.currentAdIndexInAdGroup, rig.player.currentPositionMs]).toEqual([1, 500]);
  await rig.clock.advance(3000);
  expect([rig.parts, rig.stallCount]).toEqual([['now1', 'content'], 0]);
});

test('a break that began before the viewer joined, and is learnt of after, is entered with no jump', async () => {
  const rig = follow('index.m3u8', {}, { breaks: [] });
  await rig.playUntil(() => rig.player.isPlaying);
  const startUnixTimeMs = rig.player.currentUnixTimeMs - 500;
  await rig.clock.advance(500);
  rig.setBreaks({ id: 'a', startUnixTimeMs, ads: [{ durationMs: 2000 }] });
  await rig.clock.advance(100);
  expect([rig.player.isPlayingAd, rig.player.currentPositionMs]).toEqual([true, expect.closeTo(1100, -1)]);
  await rig.clock.advance(1500);
  expect([rig.parts, rig.stallCount, rig.jumps]).toEqual([['content', 'a0', 'content'], 0, []]);
});
