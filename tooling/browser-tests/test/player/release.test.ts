import { readFixture } from '@exoweb/fixtures';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer, SETUPS } from './open-player';

describe.for(SETUPS)('on the $thread thread, through a $videoOutput', (setup) => {
  test.for(['h264-aac-long.mp4', 'vp9-opus-long.webm'])(
    'release() while %s plays leaves nothing open',
    async (file, { openPage, origin }) => {
      origin.fault(`/media/${file}`, { stallAfterBytes: readFixture(file).length >> 1 });
      const page = await openPage({
        entry: new URL('tracked-page.ts', import.meta.url),
        workers: [new URL('tracked-worker.ts', import.meta.url)],
      });
      await page.evaluate((setup, file) => (app.createTracked(setup), app.play(file)), setup, file);
      await page.waitFor(() => app.player.currentPositionMs > 200);
      await page.evaluate(() => app.player.seekTo(2500));
      await page.waitFor(() => app.player.currentPositionMs > 2600);
      const before = await page.evaluate(() => app.count());
      expect([before.openDecoders, before.openOutputs > 0, origin.openRequestCount]).toEqual([2, true, 1]);

      await page.evaluate(() => app.player.release());
      await expect
        .poll(() => page.evaluate(() => app.count()))
        .toEqual({ madeDecoders: before.madeDecoders, openDecoders: 0, openOutputs: 0 });
      await expect.poll(() => origin.openRequestCount).toBe(0);
      await expect.poll(() => page.audioContextStates()).toEqual(['closed']);
      await expect.poll(() => page.evaluate(() => app.terminations)).toBe(setup.thread === 'worker' ? 1 : 0);
      expect(await page.evaluate(() => document.querySelector('#stage').children.length)).toBe(0);
    },
  );
});

test('the ready-made worker ends, however soon release() comes', async ({ openPage, origin }) => {
  origin.fault('/media/h264-aac-long.mp4', { stallAfterBytes: 60_000 });
  const page = await openPlayer(openPage);
  await page.evaluate(async () => {
    for (const afterMs of [0, 1, 10, 30, 60, 120, 300]) {
      app.play('h264-aac-long.mp4');
      if (afterMs > 0) await new Promise((resolve) => setTimeout(resolve, afterMs));
      app.player.release();
      app.create();
    }
    app.play('h264-aac-long.mp4');
    await app.until('ready');
  });
  await expect.poll(() => page.workerCount).toBe(1);
  await page.evaluate(() => app.player.release());
  await expect.poll(() => [page.workerCount, origin.openRequestCount]).toEqual([0, 0]);
  await expect.poll(async () => [...new Set(await page.audioContextStates())]).toEqual(['closed']);
  expect(await page.evaluate(() => app.errors)).toEqual([]);
});
