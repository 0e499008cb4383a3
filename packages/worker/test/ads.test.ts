import { PlaybackError, PlaylistTimeline, SingleWindowTimeline } from '@exoweb/common';
import { expect, test } from 'vitest';
import { hostPlayer } from '../src';
import { channel, DELAY_MS, HostedPlayer, ready, record } from './harness';

const AD = { state: 'available', durationUs: 5e6, skipOffsetUs: 2e6 };

/** Playing 19 s into an item that has a break of two ads at 20 s. */
async function beforeBreak() {
  const setup = await ready('ab');
  const { hosted, player, settle } = setup;
  const setAds = (...ads) => {
    const { children } = hosted.currentTimeline;
    const periods = [{ uid: '0', durationUs: 60e6, adPlaybackState: { groups: [{ id: 'mid', timeUs: 20e6, ads }] } }];
    const timeline = new SingleWindowTimeline({ ...children[0].timeline.getWindow(0), periods });
    hosted.update({ timeline: new PlaylistTimeline(children.with(0, { uid: children[0].uid, timeline })) });
  };
  const enter = (indexInGroup, oldPositionMs) => {
    const ad = indexInGroup === undefined ? undefined : { groupId: 'mid', indexInGroup, contentPositionMs: 20_000 };
    const discontinuity = { reason: 'auto-transition', oldPositionMs, startsItem: false };
    hosted.update({ ad, positionMs: ad ? 0 : 20_000, discontinuity });
  };
  setAds(AD, AD);
  player.seekTo(19_000);
  await settle();
  hosted.update({ playbackState: 'ready', playWhenReady: true });
  await settle();
  return { ...setup, setAds, enter };
}

test('the position stops at a break and at the end of an ad, however late the news comes', async () => {
  const { player, pagePort, world, enter, settle } = await beforeBreak();
  const log = record(player);
  const unheard = async (change, forMs) => {
    pagePort.block();
    await world.advance(forMs);
    change();
    await world.advance(100);
    const positionMs = player.currentPositionMs;
    pagePort.start();
    await settle();
    return positionMs;
  };
  expect(await unheard(() => enter(0, 20_000), 980)).toBe(20_000);
  expect([player.currentPositionMs, player.contentPositionMs, player.durationMs]).toEqual([120, 20_000, 5000]);
  expect(await unheard(() => enter(1, 5000), 4880)).toBe(5000);
  enter(undefined, 5000);
  await settle();
  expect([player.isPlayingAd, player.currentPositionMs]).toEqual([false, 20_020]);
  expect(log).toEqual(['auto-transition a@20000>a@0', 'auto-transition a@5000>a@0', 'auto-transition a@5000>a@20000']);
});

test('ads that pass while a request is pending are each told', async () => {
  const { player, pagePort, enter, settle } = await beforeBreak();
  const seen = [];
  player.on('positionDiscontinuity', ({ newPosition }) =>
    seen.push([newPosition.adIndexInAdGroup, player.isPlayingAd]),
  );
  pagePort.block();
  player.setVolume(0.5);
  for (const index of [0, 1, undefined]) enter(index, 5000);
  await settle();
  pagePort.start();
  await settle();
  expect(seen).toEqual([
    [0, true],
    [1, true],
    [undefined, false],
  ]);
});

test('a seek over a break keeps the content position where it was asked to be', async () => {
  const { player, hosted, settle } = await beforeBreak();
  const ad = { groupId: 'mid', indexInGroup: 0, contentPositionMs: 45_000, contentBufferedPositionMs: 47_000 };
  hosted.adjust = () => ({ ad, positionMs: 0, discontinuity: { reason: 'seek-adjustment' } });
  const log = record(player);
  player.seekTo(45_000);
  expect([player.isPlayingAd, player.contentPositionMs]).toEqual([false, 45_000]);
  await settle();
  expect([player.isPlayingAd, player.contentPositionMs, player.contentBufferedPositionMs]).toEqual([
    true,
    45_000,
    47_000,
  ]);
  expect(log).toEqual(['seek a@19020>a@45000', 'buffering', 'seek-adjustment a@45000>a@0']);
});

test('a seek that arrives after an ad has begun is taken back, unless it leaves the item', async () => {
  const { player, enter, settle } = await beforeBreak();
  enter(0, 20_000);
  player.seekTo(5000);
  await settle();
  expect([player.isPlayingAd, player.currentPositionMs, player.contentPositionMs]).toEqual([true, 20, 20_000]);
  player.seekToNext();
  await settle();
  expect([player.isPlayingAd, player.currentMediaItemIndex]).toEqual([false, 1]);
});

test('a skip or click is for the ad that the page showed, and a skip is not lost to a host that lags', async () => {
  const { player, hosted, world, enter, settle } = await beforeBreak();
  const asked = () => hosted.requests.flatMap(({ type, ad }) => (ad ? `${type} ${ad.indexInGroup}` : []));
  enter(0, 20_000);
  await world.advance(3000);
  enter(1, 5000);
  hosted.update({ positionMs: 3000 });
  player.skipAd();
  player.reportAdClick();
  await settle();
  expect(asked()).toEqual([]);

  hosted.update({ positionMs: 1900 });
  player.reportAdClick();
  player.skipAd();
  await settle();
  expect(asked()).toEqual(['reportAdClick 1']);
  await world.advance(1000);
  expect(asked()).toEqual(['reportAdClick 1', 'skipAd 1']);
});

test("changes to ads reach the page, also those to an item's data alone, and do not disturb the position", async () => {
  const { player, world, setAds, enter, settle } = await beforeBreak();
  enter(0, 20_000);
  await world.advance(1000);
  const log = record(player);
  for (const text of ['one', 'two']) {
    setAds({ ...AD, mediaItem: { uri: 'ad', data: new Blob([text]) } }, AD);
    await settle();
    expect(await player.currentAd.mediaItem.data.text()).toBe(text);
  }
  await world.advance(1000);
  expect([player.currentPositionMs, log]).toEqual([2040, ['timeline: source-update', 'timeline: source-update']]);
});

test('a fresh host goes on from the content position', async () => {
  const { player, world, enter, settle } = await beforeBreak();
  enter(0, 20_000);
  await settle();
  player.fail(new PlaybackError('worker-failed', 'gone'));
  const { pagePort, hostPort } = channel(world, DELAY_MS);
  hostPlayer(new HostedPlayer(world.clock(0)), hostPort, { clock: world.clock(0) });
  player.reconnect(pagePort);
  await settle();
  expect([player.isPlayingAd, player.currentPositionMs]).toEqual([false, 20_000]);
});
