import { tsFormat } from '@exoweb/extractor/ts';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { concat, messagesOf, Muxer, packetsOf, range, timesOf, VIDEO, H264 } from './build-ts';

const read = (name) => new Uint8Array(readFixture(`ts/${name}`));
const sum = (values) => values.reduce((total, value) => total + value, 0);

// Each track's samples, bytes and keyframes are as ffprobe counts them, less the ADTS and LATM framing.
describe.each([
  ['h264-aac.m2t', 4_010_667, ['avc1.64000c', 20, 4584, 4], ['mp4a.40.2', 189, 21_623, 189]],
  ['open-gop.m2t', 800_000, ['avc1.64000d', 24, 4853, 3]],
  ['hevc-mp3.m2t', 408_978, ['hev1.1.6.L60.90', 12, 1782, 1], ['mp3', 18, 3456, 18]],
  ['mpeg2-mp2.m2t', 312_000, ['MPEG-2 video', 0, 0, 0], ['mp3', 13, 2496, 13]],
  ['latm.m2t', 533_333, ['mp4a.40.2', 25, 3133, 25]],
  ['opus.m2t', 500_000, ['opus', 26, 4346, 26]],
  ['ac3.m2ts', 512_000, ['ac-3', 16, 4096, 16]],
  ['eac3-dvb.m2t', 512_000, ['ec-3', 16, 4096, 16]],
])('%s', (name, durationUs, ...expected) => {
  test('has the samples that were written', async () => {
    const { tracks, seekMap, warnings } = await extractAll(read(name));
    const counts = tracks.map(({ format, samples }) => [
      format.codec,
      samples.length,
      sum(samples.map(({ data }) => data.length)),
      samples.filter(({ isKeyframe }) => isKeyframe).length,
    ]);
    expect([counts, seekMap.durationUs, warnings]).toEqual([expected, durationUs, []]);
  });

  for (const check of extractorContract(read(name), { mutationCount: 12 })) test(check.name, check.run);
});

test('time starts at the first picture, and what primes the sound comes before it', async () => {
  const [video, audio] = (await extractAll(read('h264-aac.m2t'))).tracks;
  expect(timesOf(video).sort((a, b) => a - b)).toEqual(range(0, 20, 200_000));
  expect(timesOf(audio)).toEqual(range(-1, 188, 1024 / 0.048));
  expect(audio.format).toMatchObject({ language: 'fra', sampleRate: 48_000, channelCount: 2 });
});

test('the size, shape and colour of the picture come from its parameter set', async () => {
  const { format } = (await extractAll(read('open-gop.m2t'))).tracks[0];
  expect(format).toMatchObject({ width: 320, height: 180, pixelAspectRatio: 4 / 3, color: { matrix: 1 } });
});

test('Opus, once trimmed, is exactly as long as what was encoded', async () => {
  const { samples } = (await extractAll(read('opus.m2t'))).tracks[0];
  expect(samples[0].timeUs).toBe(-6500);
  expect(samples.length * 960 - 312 - samples.at(-1).trimEndFrames).toBe(24_000);
});

test.each([
  ['open-gop.m2t', 0x1b],
  ['hevc-mp3.m2t', 0x24],
])('the pictures of %s, all in one PES packet, are timed by their order counts', async (name, type) => {
  const { samples } = (await extractAll(read(name))).tracks[0];
  const bytes = new Muxer([{ ...H264, type }]).pes(VIDEO, 0, concat(...samples.map(({ data }) => data))).take();
  expect((await extractAll(bytes)).tracks[0].samples).toEqual(samples);
});

describe('packets', () => {
  const plain = read('hevc-mp3.m2t');
  const junk = (length) => range(0, length).map((i) => (i % 7 === 3 ? 0x47 : i * 31));
  const each = (change) => concat(...packetsOf(plain).flatMap(change));

  test.each([
    ['after a timecode', each((packet) => [[0x47, 1, 2, 3], packet])],
    ['before error correction', each((packet) => [packet, junk(16)])],
    ['after junk', concat(junk(1000), plain)],
    ['with junk between them', each((packet, i) => (i % 8 === 7 ? [packet, junk(5 * i)] : [packet]))],
    ['sent twice', each((packet) => [packet, packet])],
    ['whose counter stands still', each((packet) => [packet.with(3, packet[3] & 0xf0)])],
    ['that come before the tables', concat(plain.subarray(564, 3760), plain.subarray(0, 564), plain.subarray(3760))],
  ])('%s give the same samples', async (_, bytes) => {
    const { tracks } = await extractAll(plain);
    for (const chunkSizes of [[Infinity], [1500, 61]]) {
      const media = await extractAll(bytes, { chunkSizes });
      expect(messagesOf(media)).toEqual([]);
      expect(media.tracks).toEqual(tracks);
    }
  });

  test('the sniffer asks for more, and is not fooled by a repeating pattern', () => {
    expect([100, 564].map((length) => tsFormat.sniff(plain.subarray(0, length)))).toEqual([undefined, true]);
    for (const pattern of ['G', 'Gabc']) expect(tsFormat.sniff(Buffer.alloc(10_000, pattern))).toBe(false);
  });
});
