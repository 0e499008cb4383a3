import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { bits, join, messagesOf, numbered, numberOf, opened, seek, times } from '../adts/build-stream';

/** A 48 kHz E-AC-3 frame of 64 bytes. With a channel map it is a dependent one. */
function eac3Frame(number, { substream = 0, blockCode = 3, channelMap = 0 } = {}) {
  const frame = numbered(number, 64);
  const stream = [
    [2, channelMap ? 1 : 0],
    [3, substream],
    [11, 31],
  ];
  const sound = [
    [2, 0],
    [2, blockCode],
    [3, 7],
    [1, 1],
    [5, 16],
    [6, 0],
  ];
  frame.set(bits([16, 0x0b77], ...stream, ...sound, [1, channelMap ? 1 : 0], [16, channelMap]));
  return frame;
}

const REAR_PAIR = 0x0200;
const layered = join(
  times(20, (i) => join(eac3Frame(i), eac3Frame(i, { channelMap: REAR_PAIR }), eac3Frame(i, { substream: 1 }))),
);

describe.each([
  ['stereo.ac3', readFixture('raw/stereo.ac3')],
  ['several substreams', layered],
])('%s', (_, file) => {
  for (const { name, run } of extractorContract(file, { mutationCount: 20 })) test(name, run);
});

test.each([
  ['stereo.ac3', { codec: 'ac-3', sampleRate: 44_100, channelCount: 2 }, 29],
  ['surround.eac3', { codec: 'ec-3', sampleRate: 48_000, channelCount: 6 }, 10],
])('%s is as ffprobe sees it', async (name, format, count) => {
  const { tracks, seekMap } = await opened(readFixture(`raw/${name}`));
  expect(tracks[0].format).toEqual({ type: 'audio', ...format });
  expect([tracks[0].samples.length, seekMap.durationUs]).toEqual([
    count,
    Math.round((count * 1536e6) / format.sampleRate),
  ]);
});

test('a sample holds every substream of its time, and a dependent one adds channels', async () => {
  // It starts in mid-sample, and the last sample lacks some of its last frame.
  const media = await extractAll(layered.subarray(64, -10));
  const [{ format, samples }] = media.tracks;
  expect(format.channelCount).toBe(8);
  expect(samples.map((sample) => [numberOf(sample), sample.timeUs, sample.data.length])).toEqual(
    times(18, (i) => [i + 1, i * 32_000, 192]),
  );
  expect(messagesOf(media)).toEqual([expect.stringContaining('cut short')]);
});

test('each short frame is a sample', async () => {
  const { tracks } = await extractAll(join(times(4, (i) => eac3Frame(i, { blockCode: 0 }))));
  expect(tracks[0].samples.map(({ timeUs }) => timeUs)).toEqual([0, 5333, 10_667, 16_000]);
});

test('a far seek is exact at 44.1 kHz, where the frames are of two sizes', async () => {
  const wordsBefore = (i) => Math.ceil((i * 96_000 * 64) / 44_100);
  const file = join(
    times(8000, (i) => {
      const frame = numbered(i, 2 * (wordsBefore(i + 1) - wordsBefore(i)));
      frame.set([0x0b, 0x77, 0, 0, 0x48 + (frame.length - 278) / 2, 0x40, 0x40]);
      return frame;
    }),
  );
  const us = (count) => Math.round((count * 1536e6) / 44_100);
  const { extraction, seekMap } = await opened(file);
  expect(seekMap.durationUs).toBe(us(8000));
  for (const number of [7900, 3333, 5001]) {
    expect(seekMap.getSeekPoints(us(number)).before.position).toBeGreaterThan(2 * wordsBefore(number - 5));
    const [first] = seek(extraction, us(number + 0.5)).tracks[0].samples;
    expect([numberOf(first), first.timeUs]).toEqual([number - 2, us(number - 2)]);
  }
});
