import { dominantFrequency, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, expectShown, openPlayer, range } from './open-player';

test('pausing holds picture and sound, and playing goes on with no frame lost', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => app.playSettled('slow/av1-opus.mp4'));
  await page.waitFor(() => app.player.currentPositionMs > 500);
  await page.evaluate(() => (app.player.pause(), new Promise((resolve) => setTimeout(resolve, 500))));
  const positionMs = await page.evaluate(() => app.player.currentPositionMs);
  // A frame is sent to the screen a little before its time, so a pause just then rests on it.
  const frameAt = (timeMs) => Math.floor(timeMs / 200);
  await expectOnScreen(page, { number: expect.toBeOneOf([frameAt(positionMs - 33), frameAt(positionMs + 33)]) });
  await page.evaluate(() => (app.player.play(), app.until('ended')));
  await expectShown(page, range(0, 10));
  const { samples, sampleRate } = await page.audio();
  expect(findGaps(samples, sampleRate)).toHaveLength(1);
});

test('volume and mute act on the sound', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  const peakOfLast = async (seconds) => {
    const { samples, sampleRate } = await page.audio();
    return samples.subarray(-seconds * sampleRate).reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  };
  await page.evaluate(() => (app.player.setVolume(0.5), app.play('slow/h264-aac-long.mp4'), app.until('ready')));
  await expect.poll(() => peakOfLast(0.1)).toBeCloseTo(0.05, 2);
  await page.evaluate(() => app.player.setMuted(true));
  await expect.poll(() => peakOfLast(0.1)).toBe(0);
  await page.evaluate(() => (app.player.setVolume(1), app.player.setMuted(false)));
  await expect.poll(() => peakOfLast(0.1)).toBeCloseTo(0.1, 2);
});

test('the language changes while playing, and no frame is lost', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  await page.evaluate(() => app.play('slow/two-languages.mp4'));
  await page.waitFor(() => app.player.currentPositionMs > 1200);
  await page.evaluate(
    () => (app.player.setTrackSelectionParameters({ preferredAudioLanguages: ['fr'] }), app.until('ended')),
  );
  await expectShown(page, range(0, 20));
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const toneAt = (index) => dominantFrequency(samples.subarray(index, index + sampleRate / 2), sampleRate);
  expect([toneAt(start + sampleRate / 4), toneAt(end - sampleRate * 0.75)]).toEqual([
    expect.closeTo(440, -1),
    expect.closeTo(660, -1),
  ]);
});
