import { dominantFrequency, findBeeps, findDiscontinuities, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { startTestOrigin } from '../../src';
import { bundle } from '../../src/bundle';
import { test as base } from '../../src/test';

const entry = new URL('sink-page.ts', import.meta.url);
const WORKLET = await bundle(new URL('../../../../packages/output/src/audio/audio-worklet.ts', import.meta.url));

const test = base.extend({
  open: async ({ openPage, origin }, use) => {
    origin.route('/bundles/audio-worklet.js', WORKLET);
    await use((options) => openPage({ entry, ...options }));
  },
});

/** Waits for the end, and for the recording to catch up with it. */
async function recordToEnd(page) {
  await page.waitFor(() => app.renderer.isEnded);
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 100)));
  return page.audio();
}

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

test("sound has no gap while the engine's own thread is blocked for 3 s", async ({ open }) => {
  const page = await open();
  await page.evaluate(() => app.play('h264-aac-long.mp4'));
  await page.waitFor(() => app.positionMs() > 1000);
  await page.evaluate(() => {
    for (const endMs = performance.now() + 3000; performance.now() < endMs;);
  });
  await page.waitFor(() => app.positionMs() > 6000);
  const { samples, sampleRate } = await page.audio();
  expect(findGaps(samples, sampleRate)).toEqual([]);
  expect(findDiscontinuities(samples, sampleRate)).toEqual([]);
});

test('a long pause suspends the context, and loses no sound', async ({ open }) => {
  const page = await open();
  await page.evaluate(() => app.play('vp8-vorbis.webm'));
  await page.waitFor(() => app.positionMs() > 200 && (app.setPlaying(false), true));
  await expect.poll(() => page.audioContextStates()).toEqual(['suspended']);
  await page.evaluate(() => app.setPlaying(true));
  const audio = await recordToEnd(page);
  const beeps = findBeeps(audio.samples, audio.sampleRate);
  const silentCount = audio.samples.subarray(beeps[0], beeps[1]).filter((sample) => sample === 0).length;
  expect(Math.abs(beeps[1] - beeps[0] - silentCount - audio.sampleRate)).toBeLessThan(10);
  await page.evaluate(() => app.output.dispose());
  await expect.poll(() => page.audioContextStates()).toEqual(['closed']);
});

test('blocked sound is reported, and starts from the beginning after a click', async ({ open }) => {
  const page = await open({ autoplay: 'blocked' });
  await page.evaluate(() => app.play('h264-mp3.mp4'));
  await page.waitFor(() => app.renderer.suppressionReason === 'audio-blocked');
  expect(await page.evaluate(() => app.positionMs())).toBe(0);
  await page.click();
  const { samples, sampleRate } = await recordToEnd(page);
  expect(findBeeps(samples, sampleRate)).toHaveLength(2);
  expect(dominantFrequency(samples, sampleRate)).toBeCloseTo(440, -1);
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

test('the worklet loads from another origin', async ({ open }) => {
  const other = await startTestOrigin();
  try {
    other.route('/worklet.js', WORKLET);
    const page = await open();
    await page.evaluate((workletUrl) => app.play('audio/opus-5.1.webm', { workletUrl }), other.url('/worklet.js'));
    expect(findSound((await recordToEnd(page)).samples)).toBeDefined();
  } finally {
    await other.close();
  }
});

test('without the worklet, playback warns and runs to the end', async ({ open }) => {
  const page = await open();
  await page.evaluate(() => app.play('audio/opus-5.1.webm', { workletUrl: '/missing.js' }));
  await page.waitFor(() => app.renderer.isEnded);
  expect(await page.evaluate(() => app.warnings())).toEqual([
    'audio-output-failed: could not load the audio worklet from /missing.js',
  ]);
});

test('with a device that never starts, playback warns and runs to the end', async ({ open }) => {
  const page = await open();
  await page.evaluate(() => {
    // As Firefox does where there is no sound server.
    Object.defineProperty(AudioContext.prototype, 'state', { get: () => 'suspended' });
    return app.play('audio/opus-5.1.webm');
  });
  await page.waitFor(() => app.renderer.isEnded);
  expect(await page.evaluate(() => [...app.reasons, ...app.warnings()])).toEqual([
    'audio-output-failed: no audio device has started',
  ]);
});
