import { expect } from 'vitest';
import { test } from '../../src/test';
import { openScene } from './open-scene';

const CASES = [
  ['mp4/open-gop.mp4'],
  ['h264-open-gop.mp4'],
  ['h264-open-gop-cavlc.mp4'],
  ['h264-open-gop-interlaced.mp4'],
  ['h264-open-gop-cavlc.mp4', true],
];

test('decoding from an open-GOP keyframe gives the same pixels as decoding from the start', async ({ openPage }) => {
  const page = await openPage({ entry: new URL('open-gop-page.ts', import.meta.url) });
  for (const [name, isAnnexB] of CASES) {
    const [whole, ...later] = await page.evaluate(
      (...args) => app.decodeFromEachKeyframe(...args),
      `/media/${name}`,
      isAnnexB,
    );
    expect(new Set(whole.pictures.map(({ pixels }) => pixels)).size, name).toBeGreaterThanOrEqual(30);
    expect(later.length, name).toBeGreaterThanOrEqual(2);
    for (const { timeUs, pictures } of later) {
      expect(pictures, `${name} from ${timeUs}`).toEqual(whole.pictures.filter((picture) => picture.timeUs >= timeUs));
    }
  }
});

test('a paused seek in an open GOP shows exactly that frame', async ({ openPage }) => {
  const { page, call } = await openScene(openPage, { thread: 'worker', path: 'video' });
  await page.recordFrames();
  await call('load', 'mp4/open-gop.mp4');
  const targets = [34, 30, 59, 60, 89, 29];
  for (const number of targets) await call('seek', Math.round(((number + 0.5) * 1000) / 30));
  await expect.poll(async () => (await page.frames()).map(({ number }) => number)).toEqual([0, ...targets]);
});
