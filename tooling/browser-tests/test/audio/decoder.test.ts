import { SURROUND_TONES_HZ, TONE_HZ } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';

const entry = new URL('decoder-page.ts', import.meta.url);
const near = (value, tolerance) => expect.toSatisfy((actual) => Math.abs(actual - value) <= tolerance);

test('each codec gives one untrimmed output a sample, after a configure, a drain and a reset', async ({ openPage }) => {
  const page = await openPage({ entry });
  // Matroska's timestamps are whole milliseconds.
  const tolerancesMs = {
    'aac.m4a': 0.3,
    'h264-mp3.mp4': 0.3,
    'av1-opus.mp4': 0.3,
    'opus.webm': 1.3,
    'vp8-vorbis.webm': 1.3,
    'h264-flac.mkv': 1.3,
  };
  for (const [name, toleranceMs] of Object.entries(tolerancesMs)) {
    const run = { missingCount: 0, beepMs: near(1000, toleranceMs) };
    const result = await page.evaluate((file) => app.locateBeep(file), name);
    expect.soft(result, name).toEqual({ support: 'supported', runs: [run, run, run], openCount: 0 });
  }
});

test('an empty packet gives an empty output, as does the first of Vorbis', async ({ openPage }) => {
  const page = await openPage({ entry });
  expect(await page.evaluate(() => app.decodeWithEmptyPacket('opus.webm'))).toEqual([true, true, false, true]);
  expect(await page.evaluate(() => app.decodeWithEmptyPacket('vp8-vorbis.webm'))).toEqual([false, true, false, true]);
});

test('channels come in WAVE order', async ({ openPage }) => {
  const page = await openPage({ entry });
  const findTones = (name) => page.evaluate((file) => app.findTones(file), name);
  for (const name of ['aac-5.1.m4a', 'audio/opus-5.1.webm', 'audio/flac-5.1.mka']) {
    expect.soft(await findTones(name), name).toEqual(SURROUND_TONES_HZ.map((hz) => near(hz, 5)));
  }
  expect(await findTones('audio/aac-4.0.m4a')).toEqual([440, 550, 660, 770, 770].map((hz) => near(hz, 5)));
});

test('HE-AAC tells its doubled rate', async ({ openPage }) => {
  const page = await openPage({ entry });
  expect(await page.evaluate(() => app.decodeAsHighEfficiency())).toEqual({
    sampleRate: 88_200,
    frames: Array(40).fill(2048),
    toneHz: near(TONE_HZ, 5),
  });
});

test('a codec that the browser lacks is unsupported', async ({ openPage }) => {
  const page = await openPage({ entry });
  expect(await page.evaluate(() => app.supports('A_TRUEHD'))).toBe('unsupported');
});
