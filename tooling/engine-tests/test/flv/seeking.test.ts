import { Extraction } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { numberOf, opened, seek } from '../adts/build-stream';
import { aacConfig, avcConfig, flv, media, onMetaData } from './build-flv';

const SECONDS = 120;
const GOP_MS = 5000;
const tags = media(0, SECONDS * 1000, { gopMs: GOP_MS, size: 3000 });

/** The file, with each offset of its index passed through `distort`. */
function indexed(distort = (position) => position) {
  const starts = tags.flatMap((tag, i) => (tag[0] === 9 && tag[11] === 0x17 ? i : []));
  const times = starts.map((_, i) => (i * GOP_MS) / 1000);
  const head = (filepositions) => [
    onMetaData({ duration: SECONDS, keyframes: { times, filepositions } }),
    avcConfig(),
    aacConfig(),
  ];
  const size = flv(5, head(times)).length;
  const positions = starts.map((start) => tags.slice(0, start).reduce((sum, { length }) => sum + length, size));
  return flv(5, head(positions.map(distort)), tags);
}

test.each([
  ['an index', indexed(), 0],
  ['an index that points at footers', indexed((position) => position - 4), 0],
  ['an index that is wrong', indexed((position) => position + 200_000), 12],
  ['no index', flv(5, avcConfig(), aacConfig(), tags), 12],
])('with %s, a far seek starts at a keyframe, with sound before it, in few requests', async (_, file, maxJumps) => {
  const { extraction, seekMap } = await opened(file);
  expect(seekMap.durationUs / 1e6).toBeCloseTo(SECONDS, 0);
  for (const ms of [104_900, 60_000, 84_999, 41_000]) {
    const { tracks, jumps, warnings } = seek(extraction, ms * 1000);
    const [video, audio] = tracks.map(({ samples }) => samples);
    expect(video[0].isKeyframe).toBe(true);
    expect(numberOf(video[0])).toBeLessThanOrEqual(ms);
    expect(numberOf(video[0])).toBeGreaterThanOrEqual(ms - 3 * GOP_MS);
    expect(numberOf(audio[0])).toBeLessThanOrEqual(ms - 300);
    for (const samples of [video, audio]) {
      expect(samples.map(({ timeUs }) => timeUs / 1000)).toEqual(samples.map((_, i) => numberOf(samples[0]) + 100 * i));
    }
    expect(jumps.length).toBeLessThanOrEqual(maxJumps);
    expect(warnings).toEqual([]);
  }
});

test('on a server without ranges, the end is not visited for a duration', async () => {
  const file = flv(5, avcConfig(), media(0, 10_000, { has: 'video', size: 10_000 }));
  const { jumps, seekMap } = (await Extraction.open(file, { lacksRanges: true, chunkSizes: [65_536] })).read();
  expect([jumps, seekMap.durationUs! / 1e6]).toEqual([[], expect.closeTo(10, 0)]);
});

test('the index names the keyframes around a time', async () => {
  const { before, after } = (await opened(indexed())).seekMap.getSeekPoints(62e6);
  expect([before.timeUs, after.timeUs]).toEqual([60e6, 65e6]);
});

test('a seek past the cut in a truncated file gives its last pictures, and the true duration', async () => {
  const file = indexed();
  const { extraction } = await opened(file.subarray(0, file.length / 2.1));
  const { tracks, seekMap } = seek(extraction, 100e6);
  expect(tracks[0].samples[0]).toMatchObject({ timeUs: 55e6, isKeyframe: true });
  expect(seekMap.durationUs / 1e6).toBeCloseTo(57.1, 0);
});
