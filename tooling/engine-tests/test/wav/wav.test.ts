import { readFixture } from '@exoweb/fixtures';
import { extractAll, Extraction, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { bytes, id3, join, messagesOf, opened, times, uint } from '../adts/build-stream';

const little = (value, size) => uint(value, size).reverse();
const chunk = (id, body, { size = body.length, pad = '\0', int = little } = {}) =>
  join(id, int(size, 4), body, pad.repeat(body.length % 2));
const wave = (...chunks) => join('RIFF\0\0\0\0WAVE', chunks);
const info = (title) => chunk('LIST', join('INFO', chunk('ISFT', join('odd')), chunk('INAM', join(title, '\0'))));

function fmt({ tag = 1, channels = 1, bits = 16, align = (channels * bits) / 8, mask, length, int = little } = {}) {
  const extensible = mask === undefined ? [] : [int(22, 2), int(bits - 4, 2), int(mask, 4), int(tag, 4), uint(0, 12)];
  const fields = [int(channels, 2), int(8000, 4), int(8000 * align, 4), int(align, 2), int(bits, 2)];
  return chunk('fmt ', join(int(mask === undefined ? tag : 0xfffe, 2), fields, extensible).subarray(0, length), {
    int,
  });
}

const sound = bytes(...times(2400, (i) => i % 251));
const data = chunk('data', sound);
const soundOf = ({ tracks }) => join(tracks[0].samples.map((sample) => sample.data));

describe.each([
  ['rf64.wav', readFixture('raw/rf64.wav')],
  ['streamed.wav', readFixture('raw/streamed.wav')],
  ['tags at both ends', wave(info('Before'), fmt(), data, chunk('id3 ', id3('After')))],
])('%s', (_, file) => {
  for (const { name, run } of extractorContract(file, { mutationCount: 40 })) test(name, run);
});

test.each([
  ['s24.wav', { codec: 'pcm-s24', sampleRate: 48_000, channelCount: 1 }, 250_000],
  ['rf64.wav', { codec: 'pcm-f32', sampleRate: 8000, channelCount: 2 }, 100_000],
  ['streamed.wav', { codec: 'pcm-u8', sampleRate: 8000, channelCount: 2 }, 100_000],
  ['ulaw.wav', { codec: 'ulaw', sampleRate: 8000, channelCount: 1 }, 300_000],
])('%s is as ffprobe sees it', async (name, format, durationUs) => {
  const media = await extractAll(readFixture(`raw/${name}`));
  expect(media).toMatchObject({ tracks: [{ format }], seekMap: { durationUs }, warnings: [] });
  expect(media.tracks[0].samples.reduce((sum, sample) => sum + sample.durationUs, 0)).toBe(durationUs);
});

test.each([
  ['32-bit integers', wave(fmt({ bits: 32 }), data), 'pcm-s32'],
  ['64-bit floats', wave(fmt({ tag: 3, bits: 64 }), data), 'pcm-f64'],
  ['A-law', wave(fmt({ tag: 6, bits: 8 }), data), 'alaw'],
  ['12 bits', wave(fmt({ bits: 12, align: 2 }), data), 'pcm-s16'],
  ['20 valid bits of 24', wave(fmt({ bits: 24, mask: 4 }), data), 'pcm-s24'],
  ['24 bits padded to 32', wave(fmt({ bits: 24, align: 4 }), data), 'pcm-s32'],
  ['a wrong block size', wave(fmt({ channels: 2, align: 2 }), data), 'pcm-s16'],
  ['no depth', wave(fmt({ length: 14 }), data), 'pcm-s16'],
  ['fmt last', wave(data, fmt()), 'pcm-s16'],
  ['an odd chunk', wave(fmt(), chunk('junk', bytes(1)), data), 'pcm-s16'],
  ['an odd chunk that is not padded', wave(fmt(), chunk('junk', bytes(1), { pad: '' }), data), 'pcm-s16'],
  ['a size of zero', wave(fmt(), chunk('data', sound, { size: 0 })), 'pcm-s16'],
  ['a nominal size', wave(fmt(), chunk('data', sound, { size: 0x7fff_ffff })), 'pcm-s16'],
  ['RIFX', join('RIFX\0\0\0\0WAVE', fmt({ int: uint }), chunk('data', sound, { int: uint })), 'pcm-s16be'],
  [
    'BW64',
    join(
      'BW64\0\0\0\0WAVE',
      chunk('ds64', join(uint(0, 8), little(2400, 8))),
      fmt(),
      'data',
      uint(2 ** 32 - 1, 4),
      sound,
      info('A'),
    ),
    'pcm-s16',
  ],
])('reads a file with %s', async (_, file, codec) => {
  const media = await extractAll(file, { chunkSizes: [100] });
  expect([media.tracks[0].format.codec, media.warnings]).toEqual([codec, []]);
  expect(Buffer.compare(soundOf(media), sound)).toBe(0);
});

test.each([
  ['5.1', 0x3f, [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6]],
  ['2.1', 0x0b, [1, 2, 3], [1, 2, 128, 3, 128, 128]],
  ['6.1 with a back pair', 0x13f, [1, 2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 7, 5, 6]],
  ['speakers overhead', 0x5003, [1, 2, 3, 4], [1, 2, 3, 4]],
])('places the channels of %s', async (_, mask, stored, expected) => {
  const media = await extractAll(
    wave(fmt({ channels: stored.length, bits: 8, mask }), chunk('data', bytes(...stored, ...stored))),
  );
  expect([media.tracks[0].format.channelCount, [...soundOf(media)]]).toEqual([
    expected.length,
    [...expected, ...expected],
  ]);
});

test('a truncated file gives its whole frames, their duration and a warning', async () => {
  const media = await extractAll(wave(fmt(), data).subarray(0, -799));
  expect([soundOf(media).length, media.seekMap.durationUs]).toEqual([1600, 100_000]);
  expect(messagesOf(media)).toEqual([expect.stringContaining('truncated')]);
});

test('a stream of no size is live', async () => {
  const { seekMap } = await opened(readFixture('raw/streamed.wav'), { isLengthUnknown: true });
  expect(seekMap).toMatchObject({ durationUs: undefined, isSeekable: false });
});

test('reads tags in either encoding, and prefers ID3', async () => {
  const titleOf = async (file) => (await extractAll(file)).metadata.title;
  expect((await extractAll(readFixture('raw/s24.wav'))).metadata).toEqual({
    title: 'Tône',
    artist: 'Exoweb',
    albumTitle: 'Fixtures',
  });
  expect(await titleOf(wave(fmt(), data, info('T\xf4ne')))).toBe('Tône');
  expect(await titleOf(wave(fmt(), chunk('id3 ', id3('ID3')), data, info('INFO')))).toBe('ID3');
});

test('a title after much sound is known before the first sample', async () => {
  const file = wave(fmt(), chunk('data', new Uint8Array(1_000_000)), info('Late'));
  const { metadata, jumps } = await opened(file);
  expect([metadata.title, jumps]).toEqual(['Late', [1_000_044, 44]]);
  const withoutRanges = await extractAll(file, { lacksRanges: true, chunkSizes: [65_536] });
  expect(withoutRanges).toMatchObject({ metadata: { title: 'Late' }, jumps: [] });
});

test('another codec is named, and MP3 is left to its own extractor', async () => {
  expect((await extractAll(readFixture('raw/adpcm.wav'))).tracks[0].format.codec).toBe('ima-adpcm');
  const mp3 = wave(fmt({ tag: 0x55 }), chunk('data', readFixture('mp3/mpeg-2-no-header.mp3')));
  expect((await extractAll(mp3)).tracks[0].format.codec).toBe('mp3');
});

test.each([
  [wave(fmt()), 'no data chunk'],
  [wave(data), 'no fmt chunk'],
  [wave(fmt({ channels: 0 }), data), '0 channels'],
  [wave(join(times(5000, () => chunk('junk', bytes()))), fmt(), data), 'no fmt chunk'],
])('a broken header is an error that says so (%#)', async (file, message) => {
  const extraction = await Extraction.open(file);
  expect(() => extraction.read()).toThrow(
    expect.objectContaining({ code: 'container-malformed', message: expect.stringContaining(message) }),
  );
});
