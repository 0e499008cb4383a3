import { flacFormat } from '@exoweb/extractor/flac';
import { mp3Format } from '@exoweb/extractor/mp3';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { drain, periodRig } from '../progressive/period-rig';
import { cbrFrames, concat, id3, id3Frame, join, timeOf, uint, unsynchronise, withXing } from './build-mp3';

const frames = concat(cbrFrames(10));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const title = join([1], utf16('\ufeffÿ♪'));
const art = (size: number) => new Uint8Array(size).fill(0xff);

test.each([
  ['2.2', id3(2, id3Frame(2, 'TT2', title))],
  ['2.3 with an extended header', id3(3, join(uint(6, 4), uint(0, 6), id3Frame(3, 'TIT2', title)), 0x40)],
  ['2.4 with an extended header', id3(4, join(uint(6, 4), [1, 0], id3Frame(4, 'TIT2', title)), 0x40)],
  ['2.3 unsynchronised', id3(3, unsynchronise(join(id3Frame(3, 'APIC', art(255)), id3Frame(3, 'TIT2', title))), 0x80)],
  ['2.4 unsynchronised', id3(4, id3Frame(4, 'TIT2', join(uint(title.length, 4), unsynchronise(title)), 0x03))],
  ['2.4 with plain sizes', id3(4, join(id3Frame(3, 'APIC', art(200)), id3Frame(4, 'TIT2', title)))],
  ['2.4 with a footer', join(id3(4, id3Frame(4, 'TIT2', title), 0x10), '3DI', uint(0, 7))],
  ['UTF-16 with a big-endian mark', id3(3, id3Frame(3, 'TIT2', join([1], utf16('\ufeffÿ♪\0').swap16())))],
  ['UTF-16BE', id3(4, id3Frame(4, 'TIT2', join([2], utf16('ÿ♪').swap16())))],
  ['UTF-8', id3(4, id3Frame(4, 'TIT2', join([3], Buffer.from('ÿ♪\0'))))],
  ['a second tag', join(id3(3, new Uint8Array(20)), id3(3, id3Frame(3, 'TIT2', title)))],
])('reads a title from %s', async (_, tag) => {
  for (const chunkSizes of [[1], [Infinity]]) {
    expect((await extractAll(join(tag, frames), { chunkSizes })).metadata).toEqual({ title: 'ÿ♪' });
  }
});

test('joins several values, and leaves out compressed and overlong frames', async () => {
  const body = join(
    id3Frame(4, 'TIT2', title, 0x08),
    id3Frame(4, 'TPE1', join('\0Zoë\0Bo')),
    join('TALB', uint(1000, 4, 128), '\0\0\0cut'),
  );
  expect((await extractAll(join(id3(4, body), frames))).metadata).toEqual({ artist: 'Zoë, Bo' });
});

const smpb = id3(2, id3Frame(2, 'COM', join('\0engiTunSMPB\0 00000000 00000210 0000086A 0000000000002286 00000000')));

test('trims by iTunSMPB, across two frames', async () => {
  const { tracks, seekMap } = await extractAll(join(smpb, frames));
  const { samples } = tracks[0]!;
  expect(samples[0]!.timeUs).toBe(timeOf(-528 - 529));
  expect(samples.slice(-3).map(({ trimEndFrames }) => trimEndFrames)).toEqual([undefined, 0x86a - 529 - 1152, 1152]);
  expect(seekMap.durationUs).toBe(timeOf(0x2286));
});

test('prefers a LAME tag to iTunSMPB', async () => {
  const { seekMap } = await extractAll(join(smpb, withXing(cbrFrames(10), { delay: 576, padding: 1000 })));
  expect(seekMap.durationUs).toBe(timeOf(11_520 - 1576));
});

for (const { name, run } of extractorContract(join(smpb, frames))) test(`with iTunSMPB, ${name}`, run);

const withArt = (size: number, media: Uint8Array) =>
  join(id3(3, join(id3Frame(3, 'APIC', art(size)), id3Frame(3, 'TIT2', title))), media);
const containerFormats = [flacFormat, mp3Format];
// A fake clock does not wait for an import.
await Promise.all([mp3Format.load(), flacFormat.load()]);

test.each([
  [250_000, false],
  [3_000_000, false],
  [3_000_000, true],
])('plays behind %i bytes of cover art (bare server: %s)', async (size, isBare) => {
  const network = { chunkBytes: 16_384, hidesLength: isBare, ignoresRanges: isBare };
  const rig = await periodRig(withArt(size, join(new Uint8Array(20_000), frames)), { containerFormats, network });
  if (!isBare) expect(rig.network.requests.reduce((sum, each) => sum + each.bytesLoaded, 0)).toBeLessThan(300_000);
  await rig.loadTo(Infinity);
  expect(drain(rig.streams.get(0)!)).toHaveLength(10);
  expect(rig.period.metadata).toEqual({ title: 'ÿ♪' });
});

test('FLAC behind megabytes of cover art is still FLAC', async () => {
  const file = withArt(3_000_000, readFixture('flac/streamed.flac'));
  const { period } = await periodRig(file, { containerFormats, network: { chunkBytes: 16_384 } });
  expect(period.trackGroups![0]!.formats[0]!.codec).toBe('flac');
});
