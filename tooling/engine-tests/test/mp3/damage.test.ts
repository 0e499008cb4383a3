import { mp3Format } from '@exoweb/extractor/mp3';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { cbrFrames, concat, frame, id3, join, noise, numberOf, timeOf, vbrFrames, withXing } from './build-mp3';

const frames = cbrFrames(60);
const file = concat(frames);
const all = frames.map((_, i) => i);
const id3v1 = join('TAG', new Uint8Array(125));

async function read(bytes: Uint8Array) {
  const { tracks, seekMap, warnings } = await extractAll(bytes, { chunkSizes: [777] });
  const { samples, formatChanges } = tracks[0]!;
  const messages = warnings.map(({ message }) => message);
  return { samples, formatChanges, numbers: samples.map(numberOf), durationUs: seekMap.durationUs, messages };
}

test('resumes after damage, with a warning, and later frames keep their times', async () => {
  const damaged = file.slice();
  damaged.set(noise(600), concat(frames.slice(0, 40)).length);
  const { samples, numbers, messages } = await read(damaged);
  expect(numbers).toEqual(all.filter((i) => i !== 40 && i !== 41));
  expect(samples.map(({ timeUs }) => timeUs)).toEqual(numbers.map((i) => timeOf(i * 1152)));
  expect(messages).toEqual([expect.stringMatching(/skipped 83\d bytes of damaged MP3/)]);
});

test('a lone header in junk is not a frame', async () => {
  const junk = join([0], frame(99, 32), noise(500));
  expect((await read(concat([...frames.slice(0, 40), junk, ...frames.slice(40)]))).numbers).toEqual(all);
});

test.each([
  ['ID3v1', id3v1],
  ['ID3v2', id3(4, file)],
  ['APE', join('APETAGEX', uintLe(2000), uintLe(file.length), uintLe(1), uintLe(0xa000_0000), new Uint8Array(8), file)],
  ['garbage', noise(100_000)],
])('trailing %s is not sound, and does not count in the duration', async (_, tail) => {
  expect(await read(join(file, tail))).toMatchObject({ numbers: all, durationUs: timeOf(60 * 1152), messages: [] });
});

test.each([
  ['', file.subarray(0, -50)],
  [' before an ID3v1 tag', join(file.subarray(0, -50), id3v1)],
])('a last frame that is cut short%s is dropped', async (_, bytes) => {
  const { numbers, messages } = await read(bytes);
  expect(numbers).toEqual(all.slice(0, -1));
  expect(messages).toEqual([expect.stringContaining('cut short')]);
});

test('input with no frames is an error that says so', async () => {
  const containerFormats = [{ ...mp3Format, sniff: () => true }];
  await expect(extractAll(noise(5000), { containerFormats })).rejects.toMatchObject({ code: 'container-malformed' });
});

test('frames beyond the stated ones follow on from the padding', async () => {
  const { samples, durationUs } = await read(join(withXing(vbrFrames(10)), file));
  const length = 11_520 - 576 - 2000;
  expect(samples[10]!.timeUs).toBe(timeOf(length));
  expect(durationUs).toBe(timeOf(length + 60 * 1152));
});

test('a change of sample rate is a new format, and time runs on', async () => {
  const { samples, formatChanges } = await read(join(file, readFixture('mp3/mpeg-2-no-header.mp3')));
  expect(formatChanges).toMatchObject([{ sampleIndex: 60, format: { sampleRate: 22_050 } }]);
  expect(samples[61]!.timeUs).toBe(timeOf(61 * 1152));
});

test('layer I is read', async () => {
  const { samples } = await read(concat(all.map(() => join([0xff, 0xff, 0x42, 0], new Uint8Array(136)))));
  expect(samples.map(({ timeUs }) => timeUs)).toEqual(all.map((i) => timeOf(i * 384)));
});

test('a stream of unknown length plays as it comes, with no duration and no seeking', async () => {
  const extraction = await Extraction.open(file.subarray(100), { isLengthUnknown: true, chunkSizes: [400] });
  const { tracks, seekMap } = extraction.read(({ tracks }) => tracks[0]!.samples.length >= 40);
  expect(tracks[0]!.samples.map(numberOf)).toEqual(all.slice(1, 41));
  expect(seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
});

test('a duration that was estimated too short stays ahead of the samples', async () => {
  const bytes = concat([...cbrFrames(40, 320), ...cbrFrames(200, 32)]);
  const { seekMap } = (await Extraction.open(bytes, { chunkSizes: [1000] })).read(({ tracks, seekMap }) => {
    expect(seekMap.durationUs).toBeGreaterThan(tracks[0]!.samples.at(-1)!.timeUs);
    return false;
  });
  expect(seekMap.durationUs).toBe(timeOf(240 * 1152));
});

function uintLe(value: number) {
  return [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);
}
