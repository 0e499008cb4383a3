import { findBeeps, findGaps, findSound, readFixture } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayer, playToEnd } from './open-player';

test('WAV comes out sample for sample', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => {
    // At the media's own rate nothing is resampled.
    window.AudioContext = class extends AudioContext {
      constructor(options) {
        super({ ...options, sampleRate: 48_000 });
      }
    };
  });
  await playToEnd(page, 'raw/s24.wav');
  const { samples } = await page.audio();
  const data = Buffer.from(readFixture('raw/s24.wav').subarray(-3 * 12_000));
  const stored = Float32Array.from({ length: 12_000 }, (_, i) => data.readIntLE(3 * i, 3) / 2 ** 23);
  const trim = (values) => values.subarray(values.findIndex(Boolean), values.findLastIndex(Boolean) + 1);
  const [played, expected] = [trim(samples), trim(stored)];
  expect(played.length).toBe(expected.length);
  expect(played.findIndex((value, i) => value !== expected[i])).toBe(-1);
});

// Both have the encoder's 1024 frames of delay at their start, which neither container can mark.
test.for([
  ['raw/tagged.aac', false],
  ['raw/indexed.flv', true],
])('%s seeks, and plays from there to its end', async ([file, hasVideo], { openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate((file) => (app.load(file), app.settle()), file);
  await page.evaluate(() => (app.player.seekTo(1921), app.until('ready')));
  if (hasVideo) await expectOnScreen(page, { number: 9 });
  await page.evaluate(() => app.settle().then(() => (app.player.play(), app.until('ended'))));
  if (hasVideo) await expectOnScreen(page, { number: 14 });

  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const toMs = (index) => ((index - start) * 1000) / sampleRate;
  expect(findGaps(samples, sampleRate)).toEqual([]);
  expect(findBeeps(samples, sampleRate).map(toMs)).toEqual([expect.closeTo(100, -1)]);
  expect(toMs(end)).toBeCloseTo(1100, -1.3);
  expect(await page.evaluate(() => [app.errors, app.warnings])).toEqual([[], []]);
});
