import { expect } from 'vitest';
import { test } from '../../src/test';
import { openScene } from './open-scene';

const setup = { thread: 'worker', path: 'video' };
const count = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

async function expectRecorded(page, numbers) {
  await expect.poll(async () => (await page.frames()).map(({ number }) => number)).toEqual(numbers);
}

test.for(['h264-aac.mp4', 'h264-open-gop.mp4', 'vp8-vorbis.webm', 'vp9.webm', 'av1-opus.mp4'])(
  'every frame of %s comes out in order, and seeks are exact',
  async (name, { openPage }) => {
    const { page, call } = await openScene(openPage, setup);
    await page.recordFrames();
    await call('load', name);
    await call('step', 1, 59);
    const targets = [58, 1, 29, 30, 44, 26, 28, 31, 0];
    for (const number of targets) await call('seek', Math.round(((number + 0.5) * 1000) / 30));
    await expectRecorded(page, [...count(0, 59), ...targets]);
  },
);

test.for(['h264.mp4', 'vp9.webm'])(
  'a reclaimed decoder carries on with the next frame of %s',
  async (name, { openPage }) => {
    const { page, call } = await openScene(openPage, setup);
    await page.recordFrames();
    await call('load', name, { positionMs: 1350 });
    await call('reclaim');
    await call('step', 41, 56);
    await call('reclaim');
    await call('step', 57, 70);
    await expectRecorded(page, count(40, 70));
    await call('release');
    await expect.poll(() => call('openCounts')).toEqual({ decoders: 0, frames: 0 });
  },
);

test.for(['h264.mp4', 'vp9.webm'])('wrong keyframe flags in %s do no harm', async (name, { openPage }) => {
  const { page, call } = await openScene(openPage, setup);
  await page.recordFrames();
  // The real keyframes are samples 0, 30, 60 and 90.
  await call('load', name, { keyframes: [0, 10] });
  await call('step', 1, 35);
  await call('seek', 700);
  await expectRecorded(page, [...count(0, 35), 30]);
});

test('failures are coded, and name the codec and the file', async ({ openPage }) => {
  const load = async (...args) => (await openScene(openPage, setup)).call('load', ...args);
  await expect(load('h264.mp4', { format: { codec: 'mp4v.20.9' } })).rejects.toThrow(
    'decoder-unsupported: this browser cannot decode MPEG-4 Visual (mp4v.20.9) in h264.mp4',
  );
  await expect(load('vp9.webm', { damagedIndex: 1, positionMs: 500 })).rejects.toThrow(
    /decoding-failed: could not decode VP9 \(vp09[\d.]+\) in vp9.webm/,
  );
  await expect(load('vp9.webm', { damagedIndex: 90, positionMs: 3500 })).rejects.toThrow(/decoding-failed: .*keyframe/);
});
