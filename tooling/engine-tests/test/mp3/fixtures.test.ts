import { defaultContainerFormats } from '@exoweb/extractor';
import { mp3Format } from '@exoweb/extractor/mp3';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { cbrFrames, concat, id3, join, noise } from './build-mp3';

// The lengths are those that ffmpeg decodes: the encoder's input where there is a LAME tag, and whole frames elsewhere.
describe.each([
  { name: 'cbr.mp3', sampleRate: 44_100, channelCount: 2, delay: 1105, length: 66_900 },
  { name: 'vbr.mp3', sampleRate: 48_000, channelCount: 2, delay: 1105, length: 96_480 },
  { name: 'mpeg-2-no-header.mp3', sampleRate: 22_050, channelCount: 2, delay: 0, length: 45_504 },
  { name: 'mpeg-2.5-mono.mp3', sampleRate: 8000, channelCount: 1, delay: 1105, length: 16_080 },
  { name: 'layer-2.mp2', sampleRate: 44_100, channelCount: 2, delay: 0, length: 44_928 },
])('$name', ({ name, sampleRate, channelCount, delay, length }) => {
  const file = readFixture(`mp3/${name}`);

  test('is trimmed to the sample', async () => {
    const { tracks, seekMap, warnings } = await extractAll(file);
    const { format, samples } = tracks[0]!;
    const count = (us: number) => Math.round((us * sampleRate) / 1e6);
    const decoded = samples.reduce((sum, each) => sum + count(each.durationUs!) - (each.trimEndFrames ?? 0), 0);
    expect(format).toMatchObject({ type: 'audio', codec: 'mp3', sampleRate, channelCount });
    expect(count(samples[0]!.timeUs) + delay).toBe(0);
    expect(decoded - delay).toBe(length);
    expect(seekMap.durationUs).toBe(Math.round((length * 1e6) / sampleRate));
    expect(warnings).toEqual([]);
  });

  for (const { name, run } of extractorContract(file, { mutationCount: 60 })) test(name, run);
});

test.each(['cbr.mp3', 'vbr.mp3'])("reads ffmpeg's tags in %s", async (name) => {
  const { metadata } = await extractAll(readFixture(`mp3/${name}`));
  expect(metadata).toEqual({ title: 'Étude♪', artist: 'Ünï', albumTitle: 'Tones' });
});

describe('sniffing', () => {
  const frames = concat(cbrFrames(10));
  const tag = id3(3, noise(5000));
  const adtsFrame = join([0xff, 0xf1, 0x50, 0x80, 0x20, 0x1f, 0xfc], noise(249));
  const quietPcm = new Uint8Array(200_000).map((_, i) => [0xff, 0xff, 0x14, 0][i % 4]!);

  test('is tried last', () => {
    expect(defaultContainerFormats.at(-1)).toBe(mp3Format);
  });

  test.each([
    ['frames', frames],
    ['frames behind tags', join(tag, tag, frames)],
    ['frames behind junk', join(tag, noise(3000), frames)],
    ['a stream joined in the middle of a frame', frames.subarray(100)],
  ])('claims %s, and refuses no part of them', (_, bytes) => {
    expect(mp3Format.sniff(bytes)).toBe(true);
    for (let size = 0; size < bytes.length; size += 7) expect(mp3Format.sniff(bytes.subarray(0, size))).not.toBe(false);
  });

  test.each([
    ['HTML', join('\n<!DOCTYPE html><title>Sign in</title>')],
    ['JSON', join('{"error":"expired"}')],
    ['noise', noise(200_000)],
    ['quiet PCM', join('RIFF\0\0\0\0WAVE', quietPcm)],
    ['ADTS', join(tag, concat(Array<Uint8Array>(800).fill(adtsFrame)))],
    ['FLAC behind a tag', join(tag, 'fLaC', frames)],
    ['a program stream', join([0, 0, 1, 0xba], frames)],
    ['two frames in noise', join(concat(cbrFrames(2)), noise(200_000))],
  ])('refuses %s', (_, bytes) => {
    expect(mp3Format.sniff(bytes)).toBe(false);
  });
});
