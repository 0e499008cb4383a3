import { dominantFrequency, findBeeps, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayer, playToEnd } from './open-player';

const spacingsOf = (beeps, sampleRate) => beeps.slice(1).map((index, i) => (index - beeps[i]) / sampleRate);
/** `dominantFrequency` has a step of 23 Hz. */
const near = (hz) => (found) => Math.abs(found - hz) < 15;

test.for([
  { thread: 'worker', speed: 2, pitch: 1, file: 'h264-aac.mp4', lastFrame: 119, beepCount: 4 },
  { thread: 'page', speed: 0.5, pitch: 1, file: 'short-audio.mp4', endMs: 1000, lastFrame: 29, beepCount: 1 },
  { thread: 'worker', speed: 1, pitch: 1.5, file: 'h264-aac.mp4', endMs: 1200, lastFrame: 35, beepCount: 2 },
])('speed $speed and pitch $pitch on the $thread thread', async (setup, { openPage }) => {
  const { thread, speed, pitch, file, endMs, lastFrame, beepCount } = setup;
  const page = await openPlayer(openPage, { thread });
  await page.evaluate((parameters) => app.player.setPlaybackParameters(parameters), { speed, pitch });
  await playToEnd(page, { uri: `media/${file}`, ...(endMs && { clip: { endMs } }) });
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples);
  expect((end - start) / sampleRate).toBeCloseTo((endMs ?? 4000) / 1000 / speed, 1);
  expect(dominantFrequency(samples, sampleRate)).toSatisfy(near(440 * pitch));
  expect(spacingsOf(findBeeps(samples, sampleRate), sampleRate)).toEqual(
    Array(beepCount - 1).fill(expect.closeTo(1 / speed, 1)),
  );
  expect(findGaps(samples, sampleRate)).toEqual([]);
  await expectOnScreen(page, { number: lastFrame });
});

test('sound goes through a custom processor and a channel mapping, and what is silent is skipped', async ({
  openPage,
}) => {
  const page = await openPage({ entry: new URL('processed-page.ts', import.meta.url) });
  // At this gain the tone is under the threshold of silence, and the beeps are over it.
  const gain = 0.2;
  await page.evaluate((gain) => (app.createProcessed(gain), app.player.setSkipSilenceEnabled(true)), gain);
  await playToEnd(page, 'h264-aac.mp4');
  const { channels, sampleRate } = await page.audio();
  expect(channels[0].every((value) => value === 0)).toBe(true);
  // The beep's 50 ms, 100 ms of edges, and a fifth of the other 850.
  expect(spacingsOf(findBeeps(channels[1], sampleRate, { gain }), sampleRate)).toEqual(
    Array(3).fill(expect.closeTo(0.32, 1)),
  );
  await expectOnScreen(page, { number: 119 });
});
