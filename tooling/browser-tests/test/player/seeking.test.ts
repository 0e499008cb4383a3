import { findBeeps, findSound } from '@exoweb/fixtures';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectOnScreen, expectShown, openPlayer, range, shownNumbers } from './open-player';

const FILES = ['h264-aac-long.mp4', 'vp9-opus-long.webm'];

// Either side of frame and keyframe boundaries, backwards and forwards, in one group of pictures and across many.
const TARGETS = [
  [5517, 165],
  [5566.6, 166],
  [5566.7, 167],
  [999, 29],
  [1000, 30],
  [11_966.6, 358],
  [60_000, 359],
  [34, 1],
  [7100, 213],
  [0, 0],
];

describe.for(eachOnce(...FILES))('on the $thread thread, through a $videoOutput', ({ file, ...setup }) => {
  test(`a paused seek in ${file} shows exactly that frame, and a burst ends on the last`, async ({ openPage }) => {
    const page = await openPlayer(openPage, setup);
    await page.evaluate((file) => (app.load(file), app.until('ready')), file);
    await expectOnScreen(page, { number: 0 });
    for (const [positionMs, number] of TARGETS) {
      await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.until('ready')), positionMs);
      await expectOnScreen(page, { number });
    }
    await expect.poll(() => shownNumbers(page)).toEqual([0, ...TARGETS.map(([, number]) => number)]);

    await page.evaluate(async () => {
      for (let count = 0; count < 40; count++) {
        app.player.seekTo((count * 3571) % 12_000);
        if (count % 2) await new Promise((resolve) => setTimeout(resolve, count % 7));
      }
      app.player.seekTo(8250);
      await app.until('ready');
    });
    await expectOnScreen(page, { number: 247 });
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 100)));
    expect([(await shownNumbers(page)).at(-1), await page.evaluate(() => app.player.currentPositionMs)]).toEqual([
      247, 8250,
    ]);
  });
});

describe.for(FILES)('%s', (file) => {
  test('a paused seek shows each frame of a group of pictures', async ({ openPage }) => {
    const page = await openPlayer(openPage);
    await page.evaluate((file) => (app.load(file), app.until('ready')), file);
    const numbers = range(58, 92).reverse();
    for (const number of numbers) {
      await page.evaluate((positionMs) => (app.player.seekTo(positionMs), app.until('ready')), (number * 1000) / 30);
    }
    await expect.poll(() => shownNumbers(page)).toEqual([0, ...numbers]);
  });

  test('picture and sound go on from exactly a position that was not buffered', async ({ openPage, origin }) => {
    origin.setLink({ bitsPerSecond: 4_000_000, delayMs: 10 });
    const page = await openPlayer(openPage, { buffering: { maxBufferMs: 2000 } });
    await page.evaluate((file) => (app.load(`slow/${file}`), app.settle()), file);
    expect(await page.evaluate(() => app.player.bufferedPositionMs)).toBeLessThan(10_000);
    await page.evaluate(() => (app.player.seekTo(10_700), app.settle()));
    await page.evaluate(() => (app.player.play(), app.until('ended')));
    await expectShown(page, [0, ...range(53, 60)]);
    const { samples, sampleRate } = await page.audio();
    const { start } = findSound(samples, sampleRate);
    expect(findBeeps(samples, sampleRate).map((index) => (index - start) / sampleRate)).toEqual([
      expect.closeTo(0.3, 2),
    ]);
  });

  test('a keyframe seek lands on a keyframe', async ({ openPage }) => {
    const page = await openPlayer(openPage);
    await page.evaluate((file) => app.load(file), file);
    await page.waitFor(() => app.player.bufferedPositionMs > 11_000);
    await page.evaluate(() => {
      app.player.setSeekParameters({ toleranceBeforeMs: Infinity, toleranceAfterMs: 0 });
      app.player.seekTo(6900);
    });
    await expectOnScreen(page, { number: 180 });
    expect(await page.evaluate(() => app.player.currentPositionMs)).toBe(6000);
  });

  test('a server without ranges still seeks', async ({ openPage, origin }) => {
    origin.fault(`/media/${file}`, { ignoreRange: true });
    const page = await openPlayer(openPage, { buffering: { maxBufferMs: 2000 } });
    await page.evaluate((file) => (app.load(file), app.until('ready')), file);
    for (const [positionMs, number] of [
      [9500, 285],
      [2500, 75],
    ]) {
      await page.evaluate((positionMs) => app.player.seekTo(positionMs), positionMs);
      await expectOnScreen(page, { number });
    }
  });
});
