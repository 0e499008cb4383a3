import { clipIdOf, findBeeps, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { bundle } from '../../src/bundle';
import { test } from '../../src/test';

const WORKLET = await bundle(new URL('../../../../packages/output/src/audio/audio-worklet.ts', import.meta.url));

async function play({ openPage, origin }, name, thread) {
  origin.route('/bundles/audio-worklet.js', WORKLET);
  const page = await openPage({
    entry: new URL('composition-page.ts', import.meta.url),
    workers: [new URL('composition-worker.ts', import.meta.url)],
  });
  await page.recordFrames();
  await page.evaluate((name, thread) => app.play(name, thread), name, thread);
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const toMs = (index) => ((index - start) * 1000) / sampleRate;
  return {
    frames: async () => (await page.frames()).map(({ clipId, number }) => [clipId, number]),
    lengthMs: toMs(end),
    beepsMs: findBeeps(samples, sampleRate).map(toMs),
    gapsMs: findGaps(samples, sampleRate).map(({ start, end }) => [toMs(start), toMs(end)]),
  };
}

const framesOf = (file, ...numbers) => numbers.map((number) => [clipIdOf(file), number]);
const near = (...timesMs) => timesMs.map((timeMs) => expect.closeTo(timeMs, -0.6));

test('clips and silence play as one item', async ({ openPage, origin }) => {
  const { frames, lengthMs, beepsMs, gapsMs } = await play({ openPage, origin }, 'joined', 'page');
  const noPicture = [undefined, undefined];
  await expect
    .poll(frames)
    .toEqual([...framesOf('slow/h264-aac.mp4', 4, 5, 6), noPicture, ...framesOf('slow/vp9-opus.webm', 4, 5)]);
  expect(gapsMs).toEqual([near(600, 850)]);
  expect([...beepsMs, lengthMs]).toEqual(near(200, 1050, 1250));
});

test("one file's pictures loop with another's sound", async ({ openPage, origin }) => {
  const { frames, lengthMs, beepsMs, gapsMs } = await play({ openPage, origin }, 'dubbed', 'worker');
  await expect.poll(frames).toEqual(framesOf('slow/h264-aac.mp4', 1, 2, 1, 2));
  expect(gapsMs).toEqual([]);
  expect([...beepsMs, lengthMs]).toEqual(near(200, 600, 800));
});
