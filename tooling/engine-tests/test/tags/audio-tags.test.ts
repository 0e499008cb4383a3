import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract, type ExtractedMedia } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { bigEndian, comments, flacFile, frames, RATE } from '../flac/build-flac';
import { cbrFrames, concat, id3, id3Frame, join, numberOf, uint, unsynchronise } from '../mp3/build-mp3';
import { opusPages } from '../ogg/build-ogg';
import { flacPicture, jpeg, SVG } from './build-pictures';

const NAMES = { title: 'Tône', artist: 'Exoweb', albumTitle: 'Fixtures' };
const sizeOf = ({ metadata }: ExtractedMedia) => metadata.artwork?.data.length;

describe.each([
  [
    'chapters.mp3',
    'image/png',
    [
      { title: 'One', startMs: 0, endMs: 400 },
      { title: 'Twö', startMs: 400, endMs: 900 },
    ],
  ],
  [
    'chapters.opus',
    undefined,
    [
      { title: 'One', startMs: 0, endMs: 400 },
      { title: 'Twö', startMs: 400 },
    ],
  ],
  ['cover.flac', 'image/png', undefined],
])('%s', (name, mimeType, chapters) => {
  const bytes = readFixture(`tagged/${name}`);

  test('has what ffmpeg wrote', async () => {
    const { artwork, ...rest } = (await extractAll(bytes)).metadata;
    expect([artwork?.mimeType, rest]).toEqual([mimeType, { ...NAMES, chapters }]);
    expect(artwork?.data.buffer.byteLength).toBe(artwork?.data.length);
  });

  for (const check of extractorContract(bytes, { mutationCount: 40 })) test(check.name, check.run);
});

describe('ID3', () => {
  const sound = concat(cbrFrames(10));
  const read = (tag: Uint8Array) => extractAll(join(tag, sound), { chunkSizes: [16_384] });
  const apic = (type: number, data: Uint8Array) =>
    id3Frame(3, 'APIC', join('\x01image/png\0', [type], '\xff\xfea\0\0\x01\0\0', data));
  const chap = (id: string, startMs: number, ...rest: Uint8Array[]) =>
    id3Frame(3, 'CHAP', join(`${id}\0`, uint(startMs, 4), new Uint8Array(12).fill(0xff), ...rest));
  const ctoc = (id: string, flags: number, ...ids: string[]) =>
    id3Frame(3, 'CTOC', join(`${id}\0`, [flags, ids.length], ...ids.map((child) => `${child}\0`)));
  const v1 = join('TAG', 'Old'.padEnd(30), 'Zoë'.padEnd(30, '\0'), new Uint8Array(65));

  test.each([
    ['the front cover', id3(3, join(apic(1, jpeg(10)), apic(4, jpeg(20)), apic(3, jpeg(30)), apic(3, jpeg(40)))), 30],
    ['anything before an icon', id3(3, join(apic(1, jpeg(10)), apic(4, jpeg(20)))), 20],
    ['no SVG', id3(3, join(apic(3, SVG), apic(4, jpeg(20)))), 20],
    ['nothing oversized', id3(3, join(apic(4, jpeg(20)), apic(3, jpeg(17_000_000)))), 20],
    ['from version 2.2', id3(2, id3Frame(2, 'PIC', join('\0PNG\x03d\0', jpeg(10)))), 10],
    ['from an unsynchronised tag', id3(3, unsynchronise(apic(3, jpeg(50).fill(0xff, 3))), 0x80), 50],
  ])('takes %s, with the type that its bytes show', async (_, tag, size) => {
    const media = await read(tag);
    expect([sizeOf(media), media.metadata.artwork?.mimeType]).toEqual([size, 'image/jpeg']);
  });

  test('a large cover comes after seconds of sound, loses no frame, and survives a seek on its way', async () => {
    const bytes = join(id3(3, join(apic(3, jpeg(400_000)), id3Frame(3, 'TIT2', join('\0T')))), concat(cbrFrames(1000)));
    const open = () => Extraction.open(bytes, { chunkSizes: [16_384] });
    const plain = await open();
    const { tracks } = plain.read(({ jumps }) => jumps.includes(0));
    expect(tracks[0]!.samples.at(-1)!.timeUs).toBeGreaterThan(6_000_000);
    expect(plain.read((media) => sizeOf(media) === 400_000).tracks[0]!.samples.length).toBeLessThan(400);
    expect(plain.read().tracks[0]!.samples.map(numberOf)).toEqual([...Array(1000).keys()]);

    const sought = await open();
    sought.read(({ jumps }) => jumps.includes(0));
    sought.seek(10_000_000);
    const media = sought.read();
    expect([sizeOf(media), numberOf(media.tracks[0]!.samples.at(-1)!), media.warnings]).toEqual([400_000, 999, []]);
    const unjumped = await extractAll(bytes, { chunkSizes: [16_384], isLengthUnknown: true });
    expect([sizeOf(unjumped), unjumped.jumps]).toEqual([400_000, []]);
  });

  test('gives the chapters that the top table leads to, in order, though tables list each other', async () => {
    const titled = chap('b', 0, id3Frame(3, 'TIT2', join('\0B')), apic(3, jpeg(50_000)));
    const tag = id3(
      3,
      join(ctoc('top', 2, 'a', 'in'), ctoc('in', 0, 'b', 'top'), chap('a', 90), chap('x', 50), titled),
    );
    expect((await read(tag)).metadata).toEqual({ chapters: [{ title: 'B', startMs: 0, endMs: 90 }, { startMs: 90 }] });
  });

  test('version 1 fills in what a tag with no title lacks', async () => {
    const tag = (id: string) => id3(3, id3Frame(3, id, join('\0New')));
    const metadataOf = async (head: Uint8Array) =>
      (await extractAll(join(head, sound, v1), { chunkSizes: [50] })).metadata;
    expect(await metadataOf(tag('TPE1'))).toEqual({ title: 'Old', artist: 'New' });
    expect(await metadataOf(tag('TIT2'))).toEqual({ title: 'New' });
  });

  test('version 1 of a long file is fetched after seconds of sound', async () => {
    const bytes = join(concat(cbrFrames(2000)), v1);
    const extraction = await Extraction.open(bytes, { chunkSizes: [16_384] });
    const media = extraction.read(({ metadata }) => metadata.title !== undefined);
    expect(media.metadata).toEqual({ title: 'Old', artist: 'Zoë' });
    expect(media.jumps).toEqual([bytes.length - 128, 5 * 16_384]);
  });
});

describe('FLAC and Vorbis comments', () => {
  const { list, total } = frames(2);
  const cueTrack = (frame: number, number: number, ...offsets: number[]) =>
    join(
      bigEndian(frame, 8),
      [number],
      new Uint8Array(26),
      [offsets.length],
      ...offsets.map((offset, i) => join(bigEndian(offset, 8), [i, 0, 0, 0])),
    );
  const cueSheet = join(
    new Uint8Array(395),
    [3],
    cueTrack(0, 1, 0, 0),
    cueTrack(RATE, 2, 0, RATE / 2),
    cueTrack(9 * RATE, 170),
  );
  const picture = (type: number, data: Uint8Array) =>
    `METADATA_BLOCK_PICTURE=${Buffer.from(flacPicture(type, data)).toString('base64')}`;

  test('a cue sheet gives chapters, unless it is damaged or the comments have some', async () => {
    const chaptersOf = async (...blocks: [number, Uint8Array][]) =>
      (await extractAll(flacFile(list, total, blocks))).metadata.chapters;
    expect(await chaptersOf([5, cueSheet])).toEqual([{ startMs: 0, endMs: 1500 }, { startMs: 1500 }]);
    expect(await chaptersOf([5, cueSheet.subarray(0, 450)])).toBeUndefined();
    const named = comments('chapter07=1:02:03.5', 'CHAPTER07NAME=Late', 'CHAPTER08=soon');
    expect(await chaptersOf([4, named], [5, cueSheet])).toEqual([{ title: 'Late', startMs: 3_723_500 }]);
  });

  test('the front cover is found among pictures in comments', async () => {
    const cover = jpeg(10_001).map((byte, i) => (i < 3 ? byte : i));
    const tags = comments(picture(4, jpeg(20)), picture(3, jpeg(90)).slice(0, -8), picture(3, cover), 'TITLE=T');
    const { metadata } = await extractAll(concat(opusPages({ tags })));
    expect(metadata).toEqual({ title: 'T', artwork: { data: cover, mimeType: 'image/jpeg' } });
  });
});
