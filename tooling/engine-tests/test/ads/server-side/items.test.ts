import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import '@exoweb/exoplayer/ads';
import { readFixture } from '@exoweb/fixtures';
import { FakeClock, FakeDataSource, testPlayer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { loadedFormats } from '../../loaded-formats';
import { adBreak, play, recordParts } from './stitched-rig';

const uri = 'https://files.test/film.mp4';
const MID = adBreak('mid', 1000, 500);

async function open(item, startPositionMs) {
  const clock = new FakeClock();
  const dataSource = new FakeDataSource({ clock });
  dataSource.setResource(uri, readFixture('slow/subtitled.mp4'));
  const factory = new DefaultMediaSourceFactory({ dataSource, containerFormats: loadedFormats });
  const rig = testPlayer([{ uri, ...item }], { clock, configure: (builder) => builder.setMediaSourceFactory(factory) });
  const warnings = [];
  rig.player.on('warning', ({ code }) => warnings.push(code));
  if (startPositionMs !== undefined) rig.player.setMediaItem({ uri, ...item }, { startPositionMs });
  rig.player.prepare();
  // The source's code loads in real time.
  await expect.poll(() => clock.advance(10).then(() => rig.player.playbackState), { interval: 5 }).toBe('ready');
  return { ...rig, warnings, dataSource, parts: recordParts(rig.player) };
}

test("an item's breaks are updated by replacing it, and a refusal is a warning", async () => {
  const { player, playUntil, parts, warnings, dataSource } = await open({ adBreaks: [adBreak('pre', 0, 300)] });
  await playUntil(() => !player.isPlayingAd);
  player.replaceMediaItem(0, { uri, adBreaks: [adBreak('pre', 0, 300), MID] });
  player.replaceMediaItem(0, { uri, adBreaks: [] });
  await playUntil({ state: 'ended' });
  expect([parts, warnings]).toEqual([['pre0', 'content', 'mid0', 'content'], ['ad-breaks-invalid']]);
  expect([player.durationMs, dataSource.requests.length]).toEqual([3200, 1]);
});

test('an item that wants no ads keeps content time, and seeks freely', async () => {
  const { player, playUntil, parts, video } = await open({ adBreaks: [MID], ads: false });
  player.seekTo(2500);
  await playUntil({ state: 'ended' });
  expect([parts, video.presented.find(({ sample }) => sample.timeUs > 0).sample.timeUs]).toEqual([['content'], 3e6]);
});

test('an item that wants no ads shows content at the very time of a break', async () => {
  const { player, clock } = await open({ adBreaks: [adBreak('pre', 0, 300), MID], ads: false }, 0);
  const places = [[player.isPlayingAd, player.currentPositionMs]];
  for (const positionMs of [700, 0]) {
    player.seekTo(positionMs);
    await clock.advance(100);
    places.push([player.isPlayingAd, player.currentPositionMs]);
  }
  expect(places).toEqual([0, 700, 0].map((positionMs) => [false, positionMs]));
});

test("an item that wants no ads seeks freely over breaks that the app's source finds", async () => {
  const rig = play('hls/ts/index.m3u8', { onStreamTimeline: () => [MID] });
  rig.player.setMediaItem({ ...rig.player.currentMediaItem, ads: false }, { startPositionMs: 2500 });
  await rig.playOut();
  expect([rig.parts, rig.told()]).toEqual([['content'], []]);
});
