import { ALBUM_CUTS, findSound, synthesise, TONE_HZ } from '@exoweb/fixtures';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer, playToEnd } from './open-player';

/** How many samples late the tone is over a stretch, from its phase. A slip of one sample shows as 1. */
function toneDelay(samples, sampleRate, from, to) {
  const step = (2 * Math.PI * TONE_HZ) / sampleRate;
  let [sine, cosine] = [0, 0];
  for (let index = from; index < to; index++) {
    const weight = Math.sin((Math.PI * (index - from)) / (to - from)) ** 2;
    sine += weight * samples[index] * Math.sin(step * index);
    cosine += weight * samples[index] * Math.cos(step * index);
  }
  return Math.atan2(-cosine, sine) / step;
}

/**
 * Checks that the tone runs through each join with no slip, and with no error larger than `noise`. `joins` are seconds
 * from the first sample. A slip of whole periods keeps the phase, so callers check the length too.
 */
function expectUnbroken({ samples, sampleRate }, joins, noise) {
  const { start } = findSound(samples, sampleRate);
  const step = (2 * Math.PI * TONE_HZ) / sampleRate;
  for (const seconds of joins) {
    const at = (offset) => start + Math.round((seconds + offset) * sampleRate);
    const before = toneDelay(samples, sampleRate, at(-0.12), at(-0.03));
    expect(toneDelay(samples, sampleRate, at(0.03), at(0.12)) - before, `slip at ${seconds} s`).toBeCloseTo(0, 0.5);
    const errors = samples
      .slice(at(-0.03), at(0.03))
      .map((sample, i) => Math.abs(sample - 0.1 * Math.sin(step * (at(-0.03) + i - before))));
    expect(Math.max(...errors), `error at ${seconds} s`).toBeLessThan(noise);
  }
}

// A lossy encoder takes each file's edge for a step from silence, and is less exact there. The tone's peak is 0.1.
describe.for([
  ['FLAC', 'flac', 44_100, 0.001],
  ['MP3', 'mp3', 44_100, 0.02],
  ['AAC', 'm4a', 44_100, 0.02],
  ['Vorbis', 'ogg', 44_100, 0.02],
  ['Opus in Ogg', 'opus', 48_000, 0.02],
  ['Opus in WebM', 'webm', 48_000, 0.02],
])('%s', ([, extension, mediaRate, noise]) => {
  const cuts = ALBUM_CUTS[mediaRate].map((cut) => cut / mediaRate);
  const part = (number) => `gapless/part-${number}.${extension}`;

  test('a tone cut into three files plays unbroken', async ({ openPage }) => {
    const page = await openPlayer(openPage);
    await playToEnd(page, part(1), part(2), part(3));
    const audio = await page.audio();
    expectUnbroken(audio, cuts.slice(1, 3), noise);
    // Within a quarter of the tone's period, which with the phase makes the count exact.
    const { start, end } = findSound(audio.samples, audio.sampleRate);
    expect(Math.abs((end - start) / audio.sampleRate - cuts[3])).toBeLessThan(0.25 / TONE_HZ);
    expect(await page.evaluate(() => [app.states, app.warnings])).toEqual([['buffering', 'ready', 'ended'], []]);
  });

  test('one file on repeat plays unbroken', async ({ openPage }) => {
    const page = await openPlayer(openPage, { buffering: { maxBufferMs: 3000 } });
    await page.evaluate((file) => {
      app.player.setRepeatMode('one');
      window.reasons = [];
      app.player.on('mediaItemTransition', ({ reason }) => reasons.push(reason));
      return app.playSettled(file);
    }, part(2));
    await page.waitFor(() => reasons.length > 3);
    const seconds = cuts[2] - cuts[1];
    expectUnbroken(await page.audio(), [seconds, 2 * seconds], noise);
    expect(await page.evaluate(() => [reasons.slice(1, 4), app.player.durationMs])).toEqual([
      ['repeat', 'repeat', 'repeat'],
      expect.closeTo(seconds * 1000, 2),
    ]);
  });
});

test('lossless files come out sample for sample, on the page’s thread too', async ({ openPage }) => {
  const page = await openPlayer(openPage, { thread: 'page' });
  await page.evaluate(() => {
    // At the media's own rate nothing is resampled.
    window.AudioContext = class extends AudioContext {
      constructor(options) {
        super({ ...options, sampleRate: 44_100 });
      }
    };
  });
  await playToEnd(page, ...[1, 2, 3].map((number) => `gapless/part-${number}.flac`));
  const { samples } = await page.audio();
  const tone = synthesise({ seconds: 2, sampleRate: 44_100, toneHz: TONE_HZ, hasBeeps: true }).subarray(
    0,
    ALBUM_CUTS[44_100][3],
  );
  // The tone's first sample is zero.
  const played = samples.subarray(
    samples.findIndex((sample) => sample !== 0) - 1,
    samples.findLastIndex((sample) => sample !== 0) + 1,
  );
  expect(played.length).toBe(tone.length);
  expect(played.findIndex((sample, index) => Math.abs(sample - tone[index]) > 1 / 32_768)).toBe(-1);
});
