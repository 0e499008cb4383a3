import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectOnScreen, expectShown, openPlayer, range } from '../player/open-player';
import {
  expectNoComplaints,
  expectNoStall,
  expectUnbrokenSound,
  framesOf,
  loadAt,
  playOn,
  playUntilShown,
  shownFrames,
  stream,
} from './hls-checks';

test.for(eachOnce('ts', 'fmp4'))(
  '$file seeks to the exact frame, and plays on to its end ($thread, $videoOutput)',
  async ({ file, ...options }, { openPage }) => {
    const page = await openPlayer(openPage, options);
    await loadAt(page, 0, stream(file));
    await expectOnScreen(page, { number: 0, clipId: clipIdOf(`hls/${file}`) });
    for (const [positionMs, number] of [
      [1999, 9],
      [2600, 13],
    ]) {
      await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.settle()), positionMs);
      await expectOnScreen(page, { number });
    }
    await playOn(page);
    await expectShown(page, [0, 9, ...range(13, 20)]);
    await expectUnbrokenSound(page, 1.35, [0.4]);
    expect(await page.evaluate(() => app.player.durationMs)).toBe(4000);
    await expectNoComplaints(page);
  },
);

test('AES-128 plays through a change of key', async ({ openPage, origin }) => {
  const page = await openPlayer(openPage);
  await loadAt(page, 1600, stream('aes'));
  await playUntilShown(page, { number: 13 });
  expect((await shownFrames(page)).slice(0, 6)).toEqual(framesOf('hls/aes', 8, 14));
  await expectUnbrokenSound(page, 0.8, [0.4]);
  const keys = origin.requests.map(({ path }) => path).filter((path) => path.endsWith('.key'));
  expect(keys).toEqual(['/media/hls/aes/0.key', '/media/hls/aes/1.key']);
  await expectNoStall(page);
});

test('WebVTT segments show with their frames, from any start', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await loadAt(page, 0, stream('webvtt'));
  for (const [positionMs, texts] of [
    [500, ['Hello']],
    [2650, []],
    [3050, ['Goodbye']],
    [2550, ['Hello']],
    [350, []],
  ]) {
    await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.until('ready')), positionMs);
    await expectOnScreen(page, { number: Math.floor(positionMs / 200) });
    await expect.poll(() => page.evaluate(() => app.player.currentCues.map(({ text }) => text))).toEqual(texts);
  }
  await expectNoComplaints(page);
});
