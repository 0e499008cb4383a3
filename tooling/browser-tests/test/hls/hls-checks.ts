import { clipIdOf, findBeeps, findDiscontinuities, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { range } from '../player/open-player';

export const stream = (name) => `hls/${name}/index.m3u8`;

/** The frames of a fixture from one number up to another. */
export const framesOf = (clip, from, to) => range(from, to).map((number) => ({ number, clipId: clipIdOf(clip) }));

export async function shownFrames(page) {
  return (await page.frames()).map(({ number, clipId }) => ({ number, clipId }));
}

/** Prepares fixtures at a position in the first, and waits until the player has decoded ahead. */
export async function loadAt(page, startPositionMs, ...names) {
  await page.evaluate(
    (startPositionMs, names) => {
      const items = names.map((name) => ({ uri: `media/${name}` }));
      app.player.setMediaItems(items, { startPositionMs });
      app.player.prepare();
      return app.settle();
    },
    startPositionMs,
    names,
  );
}

export const playOn = (page) => page.evaluate(() => (app.player.play(), app.until('ended')));

/** Plays until a frame has been shown, and leaves the player playing. */
export async function playUntilShown(page, frame) {
  await page.evaluate(() => app.player.play());
  await page.waitFor(({ number, clipId }) => {
    if (app.player.error) throw app.player.error;
    return probes.frames().some((frame) => frame.number >= number && (!clipId || frame.clipId === clipId));
  }, frame);
}

/** The sound so far, from its first audible sample. */
export async function heard(page) {
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const between = (from, to = Infinity) =>
    samples.subarray(start + from * sampleRate, Math.min(end, start + to * sampleRate));
  const beeps = findBeeps(samples, sampleRate).map((index) => (index - start) / sampleRate);
  return { between, beeps, sampleRate, seconds: (end - start) / sampleRate };
}

/** Checks that the tone ran for so long with no gap or click, and that the beeps came at these times. */
export async function expectUnbrokenSound(page, seconds, beepTimes) {
  const { between, beeps, sampleRate, seconds: length } = await heard(page);
  expect(length).toBeGreaterThan(seconds);
  expect(findGaps(between(0, seconds), sampleRate)).toEqual([]);
  expect(findDiscontinuities(between(0, seconds), sampleRate)).toEqual([]);
  expect(beeps.filter((time) => time < seconds)).toEqual(beepTimes.map((time) => expect.closeTo(time, 2)));
}

export async function expectNoComplaints(page) {
  expect(await page.evaluate(() => [...app.errors, ...app.warnings])).toEqual([]);
}

/** Checks that the player never went back to buffering, and had nothing to complain of. */
export async function expectNoStall(page) {
  expect((await page.evaluate(() => app.states)).filter((state) => state !== 'ended')).toEqual(['buffering', 'ready']);
  await expectNoComplaints(page);
}
