import { clipIdOf, dominantFrequency, findGaps, FRENCH_TONE_HZ, TONE_HZ } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer } from '../player/open-player';
import {
  expectNoStall,
  expectUnbrokenSound,
  framesOf,
  heard,
  loadAt,
  playUntilShown,
  shownFrames,
  stream,
} from './hls-checks';

test.for(['discontinuity-ts', 'discontinuity-fmp4'])('%s plays on in other codecs', async (name, { openPage }) => {
  const page = await openPlayer(openPage);
  await loadAt(page, 1400, stream(name));
  await playUntilShown(page, { number: 3, clipId: clipIdOf(`hls/${name}/second`) });
  expect((await shownFrames(page)).slice(0, 7)).toEqual([
    ...framesOf(`hls/${name}/first`, 7, 10),
    ...framesOf(`hls/${name}/second`, 0, 4),
  ]);
  const { between, beeps, sampleRate } = await heard(page);
  expect(dominantFrequency(between(0, 0.5), sampleRate)).toBeCloseTo(TONE_HZ, -1.5);
  expect(dominantFrequency(between(0.7, 1.1), sampleRate)).toBeCloseTo(FRENCH_TONE_HZ, -1.5);
  // The second encoder's priming is in its segments, with nothing to mark it as such.
  expect(findGaps(between(0, 1.1), sampleRate).filter(({ start, end }) => end - start > 0.01 * sampleRate)).toEqual([]);
  expect(Math.abs(beeps[0] - 0.6)).toBeLessThan(0.03);
  await expectNoStall(page);
});

test('two streams and a file join with no gap', async ({ openPage }) => {
  const page = await openPlayer(openPage);
  const file = 'slow/h264-aac.mp4';
  await loadAt(page, 2600, stream('single-file-ts'), stream('single-file-fmp4'), file);
  await playUntilShown(page, { number: 3, clipId: clipIdOf(file) });
  expect((await shownFrames(page)).slice(0, 21)).toEqual([
    ...framesOf('hls/single-file-ts', 13, 15),
    ...framesOf('hls/single-file-fmp4', 0, 15),
    ...framesOf(file, 0, 4),
  ]);
  await expectUnbrokenSound(page, 3.8, [0.4, 1.4, 2.4, 3.4]);
  await expectNoStall(page);
});
