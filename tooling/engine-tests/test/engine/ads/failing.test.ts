import { PlaybackError } from '@exoweb/common';
import { fakeItem } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { adBreak, adsRig, SECOND_US } from './ads-rig';

const SKIPPABLE = { ad: { skipOffsetUs: 0 } };
const failure = new PlaybackError('io-timeout', 'too slow');
const failsAt = (atUs) => ({ getError: (positionUs) => (positionUs === atUs ? failure : undefined) });

test.each([true, false])('a skip keeps what is loaded after the ad (playing: %s)', async (isPlaying) => {
  const { player, path, playToAd, playToEnd, created, reports } = adsRig([adBreak('m', 4, { count: 2, ...SKIPPABLE })]);
  await playToAd('m', 500);
  if (!isPlaying) player.pause();
  player.skipAd();
  expect(player).toMatchObject({ currentAdIndexInAdGroup: 1, currentPositionMs: 0 });
  player.skipAd();
  expect(player).toMatchObject({ isPlayingAd: false, currentPositionMs: 4000, bufferedPositionMs: 10_000 });
  await playToEnd();
  expect(path()).toBe('0-4 m.0:0-0.5 (skip) (skip) 4-10');
  expect(created()).toBe('content m.0 m.1 content');
  expect(reports()).toEqual(['m.0 skip', 'm.1 skip']);
});

test.each([
  [[], ''],
  [[fakeItem('b', 1000)], ' b:0-1'],
])('a skipped post-roll ends its item', async (after, rest) => {
  const { player, path, playToAd, playToEnd, created, sources } = adsRig([adBreak('p', 'end', SKIPPABLE)], { after });
  await playToAd('p', 500);
  player.skipAd();
  expect(player).toMatchObject({ isPlayingAd: false, currentPositionMs: 10_000 });
  await playToEnd();
  expect(path()).toBe(`0-10 p.0:0-0.5 (skip)${rest}`);
  expect(created()).toBe('content p.0');
  expect(sources[1]?.createdPeriodIds.length ?? 1).toBe(1);
});

test('a server-side ad can be skipped each time that it plays', async () => {
  const { player, path, playToAd } = adsRig([adBreak('m', 4, { isServerSideInserted: true, ...SKIPPABLE })]);
  for (let times = 0; times < 2; times++) {
    await playToAd('m', 500);
    player.skipAd();
    player.seekTo(3000);
  }
  expect(path()).toBe('0-4 m.0:0-0.5 (skip) 3-4 m.0:0-0.5 (skip)');
});

test.each([
  ['cannot be prepared', failsAt(undefined)],
  ['fails to load', failsAt(SECOND_US)],
  ['has no playable track', { formats: [{ type: 'unknown', codec: 'x' }] }],
])('a queued ad that %s is never reached', async (_, options) => {
  const source = { getAdOptions: ({ indexInGroup }) => (indexInGroup === 0 ? options : undefined) };
  const { path, playUntil, playToEnd, reports, states } = adsRig([adBreak('m', 4), adBreak('n', 6, { count: 2 })], {
    source,
  });
  await playUntil({ positionMs: 1000 });
  expect(reports()).toEqual(['m.0 error', 'n.0 error']);
  await playToEnd();
  expect(path()).toBe('0-6 n.1:0-2 6-10');
  expect(states).toEqual(['buffering', 'ready', 'ended']);
});

test.each([
  [undefined, '(skip) 0-10'],
  [SECOND_US, 'p.0:0-1 (skip) 0-10'],
])('a pre-roll that fails at %s µs gives way to the content', async (atUs, expected) => {
  const { path, playToEnd, reports } = adsRig([adBreak('p', 0)], { source: { getAdOptions: () => failsAt(atUs) } });
  await playToEnd();
  expect(path()).toBe(expected);
  expect(reports()).toEqual(['p.0 error']);
});

test('an error that the source does not take stops playback, at the ad', async () => {
  const source = { getAdOptions: () => failsAt(undefined), ignoresReports: true };
  const { player, playUntil } = adsRig([adBreak('m', 4)], { source });
  await playUntil({ error: true });
  expect(player).toMatchObject({ error: failure, isPlayingAd: true, contentPositionMs: 4000 });
});

test.each([
  ['reading ahead into it', (rig) => rig.playUntil(() => rig.video.calls.includes('replaceStream')), '0-10'],
  ['playing it', (rig) => rig.playToAd('m', 500), '0-4 m.0:0-0.5 (skip) 4-10'],
  ['playing its last frames', (rig) => rig.playToAd('m', 1900), '0-4 m.0:0-1.9 (skip) 4-10'],
])("a decoder's failure while %s is the ad's", async (_, getThere, expected) => {
  const rig = adsRig([adBreak('m', 4)]);
  await getThere(rig);
  rig.video.failWith(new PlaybackError('decoding-failed', 'damaged'));
  await rig.playToEnd();
  expect(rig.path()).toBe(expected);
  expect(rig.reports()).toEqual(['m.0 error']);
  expect(rig.video.calls).toContain('reset');
  expect(rig.video.presented.slice(-150).map(({ sample }) => sample.timeUs)).toEqual(
    Array.from({ length: 150 }, (_, i) => 4 * SECOND_US + i * 40_000),
  );
});

test("a failure of the content or of the output is not an ad's", async () => {
  const { player, video, audio, playUntil, playToAd, runUntil, reports } = adsRig([adBreak('m', 4)]);
  await playUntil({ positionMs: 1000 });
  video.failWith(new PlaybackError('decoding-failed', 'damaged'));
  await runUntil({ error: true });
  await playToAd('m', 500);
  audio.failWith(new PlaybackError('audio-output-failed', 'no device'));
  await runUntil({ error: true });
  expect(player.isPlayingAd).toBe(true);
  expect(reports()).toEqual([]);
});
