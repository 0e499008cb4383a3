import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { adtsFrame, id3, join, messagesOf, numberOf, opened, seek, times } from './build-stream';

const us = (frameCount, rate = 48_000) => Math.round((frameCount * 1024e6) / rate);
const run = (from, count, options = {}) => times(count, (i) => adtsFrame(from + i, 60 + ((i * 37) % 50), options));
const numbersOf = ({ tracks }) => tracks[0].samples.map(numberOf);
const varied = join(
  id3('One'),
  run(0, 40),
  id3('Two'),
  run(40, 40, { rateIndex: 6, layout: 1, hasCrc: true }),
  id3('Three'),
  run(80, 10),
);

describe.each([
  ['tagged.aac', readFixture('raw/tagged.aac')],
  ['tags and changes of format', varied],
])('%s', (_, file) => {
  for (const { name, run } of extractorContract(file, { mutationCount: 20 })) test(name, run);
});

test('gives the frames that ffprobe counts, and the tags', async () => {
  const { tracks, metadata, seekMap } = await extractAll(readFixture('raw/tagged.aac'));
  expect(tracks[0].format).toMatchObject({ codec: 'mp4a.40.2', sampleRate: 48_000, channelCount: 2 });
  expect([...tracks[0].format.description]).toEqual([0x11, 0x90]);
  expect([tracks[0].samples.length, seekMap.durationUs]).toEqual([142, us(142)]);
  expect(metadata).toEqual({ title: 'Tône', artist: 'Exoweb', albumTitle: 'Fixtures' });
});

test('takes a layout from the first frame', async () => {
  const [track] = (await extractAll(readFixture('raw/quad.aac'))).tracks;
  expect([track.format.channelCount, track.samples.length, track.formatChanges]).toEqual([4, 11, []]);
});

test('times tags by the frame after them, and keeps time through a change of rate', async () => {
  const { tracks, metadata, warnings } = await extractAll(varied);
  const [audio, tags] = tracks;
  expect([tags.format, metadata, warnings]).toEqual([{ type: 'metadata', codec: 'id3' }, { title: 'One' }, []]);
  expect(tags.samples.map(({ timeUs, data }) => [timeUs, data])).toEqual([
    [0, id3('One')],
    [us(40), id3('Two')],
    [us(120), id3('Three')],
  ]);
  expect(audio.formatChanges).toMatchObject([
    { sampleIndex: 40, format: { sampleRate: 24_000, channelCount: 1 } },
    { sampleIndex: 80, format: { sampleRate: 48_000, channelCount: 2 } },
  ]);
  expect([audio.samples[0].data.length, audio.samples[40].data.length]).toEqual([60 - 7, 60 - 9]);
});

test('reads the title of a large tag, and makes no sample of it', async () => {
  const { tracks, metadata } = await extractAll(join(id3('Big', 600_000), run(0, 5)), { chunkSizes: [8192] });
  expect([tracks.length, tracks[0].samples.length, metadata.title]).toEqual([1, 5, 'Big']);
});

test('plays around junk and up to a cut, with a warning for each', async () => {
  const junk = new Uint8Array(700).fill(0xff);
  const media = await extractAll(join(junk, run(0, 10), junk, run(10, 10)).subarray(0, -5));
  expect(numbersOf(media)).toEqual(times(19, (i) => i));
  expect(messagesOf(media)).toEqual([expect.stringContaining('skipped 700'), expect.stringContaining('cut short')]);
});

test('radio joined in mid-frame is live, and starts after a few frames', async () => {
  const options = { isLengthUnknown: true, chunkSizes: [100] };
  const media = await opened(join(run(0, 200)).subarray(20), options);
  expect(media.seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
  expect(numbersOf(media)[0]).toBe(1);
  expect(numbersOf(media).length).toBeLessThan(10);
});

describe('a large file', () => {
  const count = 4000;
  const sizeOf = (i) => (i < 100 ? 13 : 500 + ((i * 7919) % 401));
  const file = join(times(count, (i) => adtsFrame(i, sizeOf(i))));

  test('has a fair duration from the start, though it starts with silence, and the true one at its end', async () => {
    const { extraction, seekMap } = await opened(file);
    expect(Math.abs(seekMap.durationUs / us(count) - 1)).toBeLessThan(0.1);
    expect(extraction.read().seekMap.durationUs).toBe(us(count));
  });

  test('is sought by estimate at first, and exactly once it has been read', async () => {
    const { extraction, seekMap } = await opened(file);
    expect(seekMap.getSeekPoints(us(3000)).before.position).toBeGreaterThan(file.length * 0.7);
    const [guess] = seek(extraction, us(3000)).tracks[0].samples;
    expect(guess.timeUs).toBeLessThanOrEqual(us(2992));
    expect(guess.timeUs / us(numberOf(guess))).toBeCloseTo(1, 1);
    extraction.seek(0);
    extraction.read();
    const [exact] = seek(extraction, us(3000.5)).tracks[0].samples;
    expect([numberOf(exact), exact.timeUs]).toEqual([2992, us(2992)]);
  });
});
