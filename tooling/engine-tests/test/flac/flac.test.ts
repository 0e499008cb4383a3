import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract, type ExtractedMedia } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { flacPicture, jpeg } from '../tags/build-pictures';
import { comments, concat, flacFile, frame, frameHeader, frames, RATE, seekTable } from './build-flac';

const us = (count: number, rate = RATE) => Math.round((count * 1e6) / rate);
const samplesOf = ({ tracks }: ExtractedMedia) => tracks[0]!.samples;
const timesOf = (media: ExtractedMedia) => samplesOf(media).map(({ timeUs }) => timeUs);
const sizesOf = (media: ExtractedMedia) => samplesOf(media).map(({ data }) => data.length);
const messagesOf = ({ warnings }: ExtractedMedia) => warnings.map(({ message }) => message);
const short = frames(8);
const tagged = readFixture('flac/tagged.flac');

describe.each([
  ['tagged.flac', tagged],
  ['streamed.flac', readFixture('flac/streamed.flac')],
  ['variable block sizes', flacFile(short.list, short.total)],
])('%s', (_, bytes) => {
  for (const { name, run } of extractorContract(bytes, { mutationCount: 25 })) test(name, run);
});

test.each([
  ['flac/tagged.flac', 22_051, 44_100],
  ['flac/streamed.flac', 11_003, 11_025],
])('%s is exactly as long as what was encoded, from the first sample on', async (name, total, sampleRate) => {
  const extraction = await Extraction.open(readFixture(name), { chunkSizes: [1000] });
  expect(extraction.read(() => true).seekMap.durationUs).toBe(us(total, sampleRate));
  const media = extraction.read();
  expect(media.tracks[0]!.format).toMatchObject({ codec: 'flac', sampleRate });
  expect(samplesOf(media).reduce((sum, { durationUs }) => sum + durationUs!, 0)).toBe(us(total, sampleRate));
  expect(media.warnings).toEqual([]);
});

test('reads the title, artist and album', async () => {
  expect((await extractAll(tagged)).metadata).toEqual({ title: 'Tône', artist: 'Exoweb', albumTitle: 'Fixtures' });
});

test('jumps over a large picture, reads the comments after it, and comes back for it', async () => {
  const bytes = flacFile(short.list, short.total, [
    [6, flacPicture(3, jpeg(2_000_000))],
    [4, comments('Artist=A', 'ARTIST=B', 'junk')],
  ]);
  const extraction = await Extraction.open(bytes, { chunkSizes: [4096] });
  expect(extraction.read(() => true).metadata).toEqual({ artist: 'A, B' });
  const media = extraction.read();
  expect(media.jumps).toEqual([2_000_088, 46]);
  expect(media.metadata.artwork?.data.length).toBe(2_000_000);
  expect(timesOf(media)).toEqual(short.starts.map((start) => us(start)));
});

test.each([
  ['an ID3v2 tag before it', concat('ID3', [4, 0, 0, 0, 0, 1, 0], new Uint8Array(128), tagged)],
  ['an ID3v1 tag after it', concat(tagged, 'TAG', new Uint8Array(125))],
  ['a large tag after it', concat(tagged, 'APETAGEX', new Uint8Array(100_000).fill(0xff))],
])('gives the same frames with %s', async (_, bytes) => {
  const media = await extractAll(bytes, { chunkSizes: [999] });
  expect(sizesOf(media)).toEqual(sizesOf(await extractAll(tagged)));
  expect(media.warnings).toEqual([]);
});

test('is not misled by sound that spells the next header', async () => {
  const list = [frame(0, 1000, frameHeader(1000, 1000)), frame(1000, 1000)];
  expect(sizesOf(await extractAll(flacFile(list, 2000)))).toEqual(list.map(({ length }) => length));
});

test.each([
  ['header', 2],
  ['sound', 500],
])('loses only the frame whose %s is damaged, with a warning', async (_, offset) => {
  const list = short.list.map((bytes, i) => (i === 3 ? bytes.with(offset, 0x55) : bytes));
  const media = await extractAll(flacFile(list, short.total), { chunkSizes: [777] });
  expect(timesOf(media)).toEqual(short.starts.toSpliced(3, 1).map((start) => us(start)));
  expect(messagesOf(media)).toEqual([expect.stringContaining('damaged or missing at 0.099 s')]);
});

test('plays the whole frames of a truncated file, and corrects the duration', async () => {
  const media = await extractAll(flacFile(short.list, short.total).subarray(0, -10));
  expect(samplesOf(media)).toHaveLength(7);
  expect(media.seekMap.durationUs).toBe(us(short.starts[7]!));
  expect(messagesOf(media)).toEqual([expect.stringContaining('truncated')]);
});

test.each([20, 60])('a file cut at byte %i is an error', async (size) => {
  const bytes = flacFile(short.list, short.total).subarray(0, size);
  await expect(extractAll(bytes)).rejects.toMatchObject({ code: 'container-malformed' });
});

test('a piece of a longer stream starts at zero', async () => {
  const media = await extractAll(flacFile(frames(8, { firstFrame: 2 ** 35 }).list, 0));
  expect(timesOf(media)).toEqual(short.starts.map((start) => us(start)));
  expect(media.seekMap.durationUs).toBe(us(short.total));
});

test('time runs on where the numbering starts again', async () => {
  const media = await extractAll(flacFile([...short.list, ...short.list], short.total));
  expect(timesOf(media)[8]).toBe(us(short.total));
  expect(media.seekMap.durationUs).toBe(us(2 * short.total));
  expect(messagesOf(media)).toEqual([expect.stringContaining('out of order')]);
});

test('a stream with no total and no length is live', async () => {
  const extraction = await Extraction.open(flacFile(short.list, 0), { isLengthUnknown: true, chunkSizes: [999] });
  expect(extraction.read(() => true).seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
});

describe('seeking in a long file with a stretch of silence', () => {
  const { list, starts, total } = frames(1200, { isSilent: (i) => i > 200 && i < 600 });
  const offsetOf = (index: number) => list.slice(0, index).reduce((sum, { length }) => sum + length, 0);
  const indexes = Array.from({ length: 120 }, (_, i) => i * 10);
  const right = seekTable([...indexes.map((i): [number, number] => [starts[i]!, offsetOf(i)]), [2n ** 64n - 1n, 0]]);
  const wrong = seekTable(indexes.map((i) => [Math.floor(starts[i]! / 2), offsetOf(i) + 5]));

  test.each([
    ['a seek table', flacFile(list, total, [right]), 0],
    ['a wrong seek table', flacFile(list, total, [wrong]), 8],
    ['no seek table', flacFile(list, total), 8],
    ['no total', flacFile(list, 0), 8],
  ])('lands shortly before the target with %s', async (_, bytes, maxJumps) => {
    for (const index of [0, 150, 400, 590, 901, 1199]) {
      const extraction = await Extraction.open(bytes, { chunkSizes: [16_384] });
      expect(extraction.read(() => true).seekMap.durationUs).toBe(us(total));
      extraction.seek(us(starts[index]!) + 1);
      const media = extraction.read((read) => samplesOf(read).length > 0);
      const landed = starts.findIndex((start) => us(start) === timesOf(media)[0]);
      expect(sizesOf(media)[0]).toBe(list[landed]!.length);
      expect(landed).toBeLessThanOrEqual(index);
      expect(offsetOf(index) - offsetOf(landed)).toBeLessThan(256 * 1024);
      expect(media.jumps.length).toBeLessThanOrEqual(maxJumps);
      expect(media.warnings).toEqual([]);
    }
  });

  test('a seek past what is left of a truncated file finds its last frames', async () => {
    const extraction = await Extraction.open(flacFile(list.slice(0, 150), total), { chunkSizes: [16_384] });
    extraction.read(() => true);
    extraction.seek(us(starts[1000]!));
    expect(timesOf(extraction.read()).at(-1)).toBe(us(starts[149]!));
  });
});
