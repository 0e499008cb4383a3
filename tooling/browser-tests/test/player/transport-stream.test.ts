import { findBeeps, findDiscontinuities, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, expectShown, openPlayer, range } from './open-player';

test('a transport stream seeks to the exact frame, and plays on from there', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => (app.load('ts/h264-aac.m2t'), app.settle()));
  await expectOnScreen(page, { number: 0 });
  for (const [positionMs, number] of [
    [1999, 9],
    [2700, 13],
  ]) {
    await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.settle()), positionMs);
    await expectOnScreen(page, { number });
  }
  expect(await page.evaluate(() => app.player.durationMs)).toBeCloseTo(4010, -1);
  await page.evaluate(() => (app.player.play(), app.until('ended')));
  await expectShown(page, [0, 9, ...range(13, 20)]);
  const { samples, sampleRate } = await page.audio();
  const { start } = findSound(samples, sampleRate);
  expect(findBeeps(samples, sampleRate).map((index) => (index - start) / sampleRate)).toEqual([expect.closeTo(0.3, 2)]);
  expect(findGaps(samples, sampleRate)).toEqual([]);
  expect(findDiscontinuities(samples.subarray(0, start + 1.25 * sampleRate), sampleRate)).toEqual([]);

  // These keyframes are neither IDR pictures nor recovery points.
  await page.evaluate(() => (app.player.pause(), app.load('ts/unmarked-keyframes.m2t'), app.until('ready')));
  await page.evaluate(() => (app.player.seekTo(400), app.until('ready')));
  await expectOnScreen(page, { number: 12 });
});
