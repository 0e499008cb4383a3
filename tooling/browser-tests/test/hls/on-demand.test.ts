import { clipIdOf, dominantFrequency, findGaps, FRENCH_TONE_HZ, TONE_HZ } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { eachOnce, expectOnScreen, expectShown, openPlayer, range } from '../player/open-player';
import {
  expectNoComplaints,
  expectNoStall,
  expectUnbrokenSound,
  framesOf,
  heard,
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

test.for(['discontinuity-ts', 'discontinuity-fmp4'])('%s plays on in other codecs', async (name, { openPage }) => {
  const page = await openPlayer(openPage);
  await loadAt(page, 1400, stream(name));
  await playUntilShown(page, { number: 3, clipId: clipIdOf(`hls/${name}/second`) });
  expect((await shownFrames(page)).slice(0, 7)).toEqual([
    ...framesOf(`hls/${name}/first`, 7, 10),
    ...framesOf(`hls/${name}/second`, 0, 4),
  ]);
  const { between, beeps, sampleRate } = await heard(page);
  expect(dominantFrequency(between(0, 0.5), sampleRate)).toBeCloseTo(TONE_HZ, -1.5);
  expect(dominantFrequency(between(0.7, 1.1), sampleRate)).toBeCloseTo(FRENCH_TONE_HZ, -1.5);
  // The second encoder's priming is in its segments, with nothing to mark it as such.
  expect(findGaps(between(0, 1.1), sampleRate).filter(({ start, end }) => end - start > 0.01 * sampleRate)).toEqual([]);
  expect(Math.abs(beeps[0] - 0.6)).toBeLessThan(0.03);
  await expectNoStall(page);
});

test('two streams and a file join with no gap', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  const file = 'slow/h264-aac.mp4';
  await loadAt(page, 2600, stream('single-file-ts'), stream('single-file-fmp4'), file);
  await playUntilShown(page, { number: 3, clipId: clipIdOf(file) });
  expect((await shownFrames(page)).slice(0, 21)).toEqual([
    ...framesOf('hls/single-file-ts', 13, 15),
    ...framesOf('hls/single-file-fmp4', 0, 15),
    ...framesOf(file, 0, 4),
  ]);
  await expectUnbrokenSound(page, 3.8, [0.4, 1.4, 2.4, 3.4]);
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
