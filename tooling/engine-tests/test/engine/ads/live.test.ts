import { FakeClock, FakeTimeline } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { adBreak, adsRig, SECOND_US } from './ads-rig';

/** An event that is 30 s old and grows each second. It is joined 6 s from its edge, by a control that always hurries. */
function liveRig(groups) {
  const clock = new FakeClock();
  const startUnixTimeMs = clock.unixTimeMs() - 30_000;
  const createTimeline = () => {
    const durationUs = (clock.unixTimeMs() - startUnixTimeMs) * 1000;
    const window = { isDynamic: true, live: { targetOffsetMs: 6000 }, startUnixTimeMs, durationUs };
    return new FakeTimeline({
      ...window,
      defaultPositionUs: durationUs - 6 * SECOND_US,
      periods: [{ uid: 'p', durationUs: undefined }],
    });
  };
  const control = { reset() {}, onRebuffer() {}, getTargetOffsetUs: () => 6 * SECOND_US, getSpeed: () => 1.01 };
  const configure = (builder) => builder.setLivePlaybackSpeedControl(control);
  const rig = adsRig(groups, { clock, configure, source: { timeline: createTimeline() } });
  const refresh = () => (rig.sources[0].setTimeline(createTimeline()), clock.schedule(1000, refresh));
  clock.schedule(1000, refresh);
  const playPastAd = async (groupId) => {
    await rig.playToAd(groupId, 500);
    expect(rig.player.liveSpeedFactor).toBe(1);
    await rig.runUntil(() => !rig.player.isPlayingAd && rig.player.isPlaying);
  };
  return { ...rig, playPastAd };
}

test('joining plays no break that is behind, nor does seeking back, but seeking forward over one does', async () => {
  const { player, path, playUntil, playPastAd } = liveRig([adBreak('a', 5), adBreak('b', 20)]);
  await playUntil({ positionMs: 25_000 });
  player.seekTo(10_000);
  await playUntil({ positionMs: 11_000 });
  player.seekTo(22_000);
  await playPastAd('b');
  expect(path()).toBe('24-25 10-11 b.0:0-2');
  expect(player.currentPositionMs).toBeCloseTo(22_000, -1);
});

test.each([0, 24])('a break at %s s is a pre-roll, after which playback is at the target offset', async (time) => {
  const { player, playPastAd, created, states } = liveRig([adBreak('p', time)]);
  await playPastAd('p');
  expect(player.currentLiveOffsetMs).toBeCloseTo(6000, -2);
  expect(created()).toBe('p.0 content');
  expect(states).toEqual(['buffering', 'ready']);
});

test.each([
  ['as long as the ads keeps the offset', 2, 28_000],
  ['a little beyond the edge is waited for', 10, 36_000],
  ['far beyond the edge gives way to the default position', 100, 28_000],
])('a resume offset %s', async (_, offset, expectedMs) => {
  const { player, playPastAd, runUntil } = liveRig([adBreak('m', 26, { offset })]);
  await playPastAd('m');
  expect(Math.abs(player.currentPositionMs - expectedMs)).toBeLessThan(offset > 10 ? 1100 : 1);
  await runUntil(() => player.liveSpeedFactor === 1.01);
});
