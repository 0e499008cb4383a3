import { findBeeps, findGaps } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectShown, openPlayer, range } from './open-player';

test('sound joins muted autoplay when a click unmutes it', async ({ openPage }) => {
  const page = await openPlayer(openPage, {}, { autoplay: 'blocked' });
  await page.evaluate(() => {
    document.querySelector('#button').onclick = () => app.player.setMuted(false);
    return app.playMuted('slow/two-languages.mp4');
  });
  await page.waitFor(() => app.player.currentPositionMs > 500);
  await page.click();
  await page.evaluate(() => app.until('ended'));
  await expectShown(page, range(0, 20));
  const frames = await page.frames();
  const audio = await page.audio();
  expect(findGaps(audio.samples, audio.sampleRate)).toEqual([]);
  const lastBeepMs = audio.timeMsOf(findBeeps(audio.samples, audio.sampleRate).at(-1));
  // Only that it is the right beep: how closely they meet is the benchmark's business.
  expect(Math.abs(lastBeepMs - frames[15].timeMs)).toBeLessThan(250);
});
