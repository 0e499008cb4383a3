import { findBeeps, findDiscontinuities, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { recordToEnd, test } from './open-sink';

/** For each beep that was heard, how far the position was then from a whole second, in milliseconds. */
async function findOffsets(page, audio) {
  const positions = await page.evaluate(() => app.positions);
  return findBeeps(audio.samples, audio.sampleRate).map((index) => {
    const heardMs = audio.timeMsOf(index);
    const [timeMs, positionMs] = positions.find(([at]) => at >= heardMs);
    const thenMs = positionMs - (timeMs - heardMs);
    return thenMs - 1000 * Math.round(thenMs / 1000);
  });
}

test('a whole track is heard unbroken and in step with the position', async ({ open }) => {
  const page = await open();
  await page.evaluate(() => app.play('opus.webm'));
  const audio = await recordToEnd(page);
  const { start, end } = findSound(audio.samples);
  expect((end - start) / audio.sampleRate).toBeCloseTo(4, 2);
  expect(findDiscontinuities(audio.samples, audio.sampleRate)).toEqual([]);
  const offsets = await findOffsets(page, audio);
  expect(offsets).toHaveLength(4);
  expect(Math.abs(offsets.toSorted((a, b) => a - b)[2])).toBeLessThan(20);
  expect(await page.evaluate(() => [...app.reasons, ...app.warnings()])).toEqual([]);
});

test('muted playback runs while blocked, and sound joins it in step', async ({ open }) => {
  const page = await open({ autoplay: 'blocked' });
  await page.evaluate(() => app.play('aac.m4a', { muted: true }));
  await page.waitFor(() => app.positionMs() > 300);
  expect(await page.audioContextStates()).toEqual(['suspended']);
  await page.evaluate(() => (document.querySelector('#button').onclick = () => app.setMuted(false)));
  await page.click();
  const audio = await recordToEnd(page);
  const offsets = await findOffsets(page, audio);
  expect(Math.abs(offsets.at(-1))).toBeLessThan(20);
  expect(offsets.length).toBeLessThan(4);
  expect(await page.evaluate(() => [...app.reasons])).toEqual([]);
});
