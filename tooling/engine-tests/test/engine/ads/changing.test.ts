import { FakeTimeline } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { adBreak, adsRig, SECOND_US } from './ads-rig';

const MID = adBreak('m', 4);
const UNKNOWN = { ...MID, ads: undefined };
const NO_STALL = ['buffering', 'ready', 'ended'];

test.each([
  ['added in what is loaded', [], 1000, (rig) => rig.setBreak(MID), '0-4 m.0:0-2 4-10'],
  ['added behind the position', [], 5000, (rig) => rig.setBreak(MID), '0-10'],
  ['added before another', [adBreak('n', 6)], 1000, (rig) => rig.setBreak(MID), '0-4 m.0:0-2 4-6 n.0:0-2 6-10'],
  ['removed', [MID], 1000, (rig) => rig.removeBreak('m'), '0-10'],
  ['moved later', [MID], 1000, (rig) => rig.setBreak(adBreak('m', 5)), '0-5 m.0:0-2 5-10'],
  ['moved earlier', [MID], 1000, (rig) => rig.setBreak(adBreak('m', 3)), '0-3 m.0:0-2 3-10'],
  ['filled', [UNKNOWN], 3000, (rig) => rig.setBreak(MID), '0-4 m.0:0-2 4-10'],
  [
    'found empty when the content has been read up to it',
    [UNKNOWN],
    3900,
    (rig) => rig.setBreak({ ...MID, ads: [] }),
    '0-10',
  ],
  ['skipped while queued', [MID], 1000, (rig) => rig.changeAd('m', 0, { state: 'skipped' }), '0-10'],
])('a break that is %s costs no stall', async (_, groups, positionMs, change, expected) => {
  const rig = adsRig(groups);
  await rig.playUntil({ positionMs });
  change(rig);
  await rig.playToEnd();
  expect(rig.path()).toBe(expected);
  expect(rig.states).toEqual(NO_STALL);
  expect(rig.video.calls).not.toContain('resetPosition');
});

test.each([
  ['added in what has been read', [], (rig) => rig.setBreak(MID), '0-4 m.0:0-2 4-10', 300],
  ['removed while its ad is being read', [MID], (rig) => rig.removeBreak('m'), '0-10', 250],
])('a break that is %s loses no frame', async (_, groups, change, expected, frameCount) => {
  const rig = adsRig(groups);
  await rig.playUntil({ positionMs: 3900 });
  change(rig);
  await rig.playToEnd();
  expect(rig.path()).toBe(expected);
  // The frame that was on screen is shown again.
  expect(rig.video.presented).toHaveLength(frameCount + 1);
});

test('playback waits at a break until its ads are known, also through stop()', async () => {
  const { player, clock, path, playUntil, playToEnd, setBreak } = adsRig([UNKNOWN]);
  await playUntil({ positionMs: 4000 });
  await clock.advance(3000);
  expect(player).toMatchObject({ playbackState: 'buffering', currentPositionMs: 4000, isPlayingAd: false });
  player.stop();
  player.prepare();
  await clock.advance(3000);
  setBreak(MID);
  await playToEnd();
  expect(path()).toBe('0-4 m.0:0-2 4-10');
});

test('a break that comes before playback has begun is a pre-roll', async () => {
  const { player, path, runUntil, playToEnd, setBreak } = adsRig([]);
  player.prepare();
  await runUntil({ state: 'ready' });
  setBreak(adBreak('p', 0));
  await runUntil(() => player.isPlayingAd);
  await playToEnd();
  expect(path()).toBe('p.0:0-2 0-10');
});

test.each([
  ['is removed', (rig) => rig.removeBreak('m'), '0-4 m.0:0-0.5 (skip) 4-10'],
  ['fails', (rig) => rig.changeAd('m', 0, { state: 'error' }), '0-4 m.0:0-0.5 (skip) 4-10'],
  ['is marked as played', (rig) => rig.changeAd('m', 0, { state: 'played' }), '0-4 m.0:0-2 4-10'],
  ['gets a new length', (rig) => rig.changeAd('m', 0, { durationUs: 1.6 * SECOND_US }), '0-4 m.0:0-1.6 4-10'],
  ['sees a break come before it', (rig) => rig.setBreak(adBreak('e', 1)), '0-4 m.0:0-2 4-10'],
])('what is loaded is kept when the playing ad %s', async (_, change, expected) => {
  const rig = adsRig([MID]);
  await rig.playToAd('m', 500);
  change(rig);
  await rig.playToEnd();
  expect(rig.path()).toBe(expected);
  expect(rig.created()).toBe('content m.0 content');
});

test('a break may gain ads and an offset while it plays', async () => {
  const { path, playToAd, playToEnd, setBreak, states } = adsRig([MID]);
  await playToAd('m', 500);
  setBreak(adBreak('m', 4, { count: 2, offset: 3 }));
  await playToEnd();
  expect(path()).toBe('0-4 m.0:0-2 m.1:0-2 7-10');
  expect(states).toEqual(NO_STALL);
});

test('a pre-roll plays on while its placeholder window becomes real', async () => {
  const timeline = new FakeTimeline({ durationUs: undefined, isPlaceholder: true, isDynamic: true });
  const { path, playToAd, playToEnd, sources, states, created } = adsRig([adBreak('p', 0)], { source: { timeline } });
  await playToAd('p', 500);
  sources[0].setTimeline(new FakeTimeline());
  await playToEnd();
  expect(path()).toBe('p.0:0-2 0-10');
  expect(created()).toBe('p.0 content');
  expect(states).toEqual(NO_STALL);
});
