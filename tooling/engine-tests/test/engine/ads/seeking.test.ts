import { fakeItem, FakeTimeline, recordEvents } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { adBreak, adsRig, SECOND_US } from './ads-rig';

const TWO = [adBreak('m', 3), adBreak('n', 6)];

test('a seek past breaks plays the last from the buffer, and lands where asked', async () => {
  const { player, path, playUntil, playToAd, playToEnd, created } = adsRig(TWO);
  await playUntil({ positionMs: 1000 });
  const jumps = recordEvents(player, ['positionDiscontinuity']);
  player.seekTo(7123);
  await playToAd('n');
  expect(player.contentPositionMs).toBe(7123);
  await playToEnd();
  expect(jumps.map(([, { reason, newPosition }]) => [reason, newPosition.positionMs])).toEqual([
    ['seek', 7123],
    ['seek-adjustment', 0],
    ['auto-transition', 7123],
  ]);
  expect(created().match(/n\.0/g)).toHaveLength(1);
  player.seekTo(2000);
  await playToEnd();
  expect(path()).toBe('0-1 n.0:0-2 7.1-10 2-3 m.0:0-2 3-10');
});

test.each([
  ['a start past breaks', TWO, 7000, 'n.0:0-2 7-10'],
  ['a start past a pre-roll', [adBreak('p', 0)], 7000, 'p.0:0-2 7-10'],
  ['a start past a played break', [TWO[0], adBreak('n', 6, { ad: { state: 'played' } })], 7000, '7-10'],
  ['a break that may be sought over', [TWO[0], adBreak('n', 6, { mayBeSoughtOver: true })], 7000, 'm.0:0-2 7-10'],
  ['a start at its very time', [adBreak('n', 6, { mayBeSoughtOver: true })], 6000, 'n.0:0-2 6-10'],
  ['a start in what a break replaces', [adBreak('n', 6, { offset: 2 })], 7000, 'n.0:0-2 8-10'],
  [
    'a start in a server-side break',
    [adBreak('n', 6, { offset: 2, isServerSideInserted: true })],
    7000,
    'n.0:1-2 8-10',
  ],
  ['a start at the end', [TWO[1], adBreak('p', 'end')], 20_000, 'n.0:0-2 p.0:0-2'],
])('%s', async (_, groups, startMs, expected) => {
  const { player, path, playToEnd } = adsRig(groups, { source: { timelineDelayMs: 50 } });
  player.seekTo(startMs);
  await playToEnd();
  expect(path()).toBe(expected);
});

test('a seek plays a break of an earlier period', async () => {
  const timeline = new FakeTimeline({ durationUs: 12 * SECOND_US, periodCount: 3 });
  const { player, path, playUntil, playToEnd } = adsRig([], {
    source: { timeline, ads: [undefined, { groups: [TWO[0]] }] },
  });
  await playUntil({ positionMs: 1000 });
  player.seekTo(11_000);
  await playToEnd();
  expect(path()).toBe('0-1 m.0:0-2 11-12');
});

test('no break starts while scrubbing, and the last one passed does when that ends', async () => {
  const { player, clock, path, playUntil, playToEnd } = adsRig(TWO);
  await playUntil({ positionMs: 1000 });
  player.setScrubbingModeEnabled(true);
  for (const positionMs of [7000, 4000]) {
    player.seekTo(positionMs);
    await clock.advance(500);
    expect(player).toMatchObject({ isPlayingAd: false, playbackState: 'ready', currentPositionMs: positionMs });
  }
  player.setScrubbingModeEnabled(false);
  await playToEnd();
  expect(path()).toBe('0-1 m.0:0-2 4-6 n.0:0-2 6-10');
});

test('an ad that was left for another item plays on coming back', async () => {
  const { player, path, playToAd, playToEnd, runUntil } = adsRig([adBreak('p', 0)], { after: [fakeItem('b', 1000)] });
  await playToAd('p', 500);
  player.seekToNextMediaItem();
  await runUntil({ positionMs: 500 });
  player.seekToPreviousMediaItem();
  await playToEnd();
  expect(path()).toBe('p.0:0-0.5 b:0-0.5 p.0:0-2 0-10 b:0-1');
});

test.each([false, true])(
  'frame steps stop at a break (the stream goes on: %s), which plays on resuming',
  async (goesOn) => {
    const { player, clock, video, path, playUntil, playToEnd } = adsRig([TWO[0]]);
    await playUntil({ positionMs: 1000 });
    const { offsetUs } = video.input;
    await playUntil({ positionMs: 2900 });
    Object.defineProperty(video, 'shownFrame', {
      get() {
        const timeUs = video.presented.at(-1).sample.timeUs;
        return {
          timeUs: offsetUs + timeUs,
          nextTimeUs: goesOn || timeUs < 2_960_000 ? offsetUs + timeUs + 40_000 : 'end',
        };
      },
    });
    player.seekByFrames(10);
    await clock.advance(500);
    expect(player).toMatchObject({ isPlayingAd: false, currentPositionMs: 2960 });
    await playToEnd();
    expect(path()).toMatch(/ m.0:0-2 3-10$/);
  },
);
