import { findBeeps, findDiscontinuities, findGaps } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectWholeSound, openPlayer, playToEnd, range } from './open-player';

test.for(eachOnce('aac.m4a', 'opus.webm'))(
  '$file, with no picture, gives every sample and ends on the $thread thread',
  async ({ file, ...setup }, { openPage }) => {
    const page = await openPlayer(openPage, setup);
    await playToEnd(page, file);
    await expectWholeSound(page, 4);
    expect(await page.frames()).toEqual([]);
  },
);

test.for(eachOnce('vp9-opus-long.webm', 'h264-aac-long.mp4'))(
  'the sound of $file has no gap while the page is blocked for 3 s, on the $thread thread',
  async ({ file, ...setup }, { openPage }) => {
    const page = await openPlayer(openPage, setup);
    await page.evaluate((file) => app.playSettled(file), file);
    await page.waitFor(() => app.player.currentPositionMs > 1000);
    await page.evaluate(() => app.block(3000));
    await page.waitFor(() => app.player.currentPositionMs > 5300);
    const { samples, sampleRate } = await page.audio();
    const beeps = findBeeps(samples, sampleRate).slice(0, 6);
    expect(findGaps(samples, sampleRate)).toEqual([]);
    expect(findDiscontinuities(samples, sampleRate)).toEqual([]);
    expect(beeps.map((index) => (index - beeps[0]) / sampleRate)).toEqual(
      range(0, 6).map((second) => expect.closeTo(second, 2)),
    );
    await expect.poll(async () => (await page.frameOnScreen())?.number).toBeGreaterThan(150);
  },
);
