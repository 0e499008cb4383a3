import { readFixture } from '@exoweb/fixtures';
import { extractorContract } from '@exoweb/test-utils';
import { describe, test } from 'vitest';
import { film } from './build-matroska';

const FIXTURES = [
  'vp9-opus.webm',
  'vp8-vorbis.webm',
  'opus.webm',
  'h264-flac.mkv',
  'matroska/h264-aac.mkv',
  'matroska/hevc-mp3.mkv',
  'matroska/cues-first.webm',
  'matroska/streamed.webm',
  'matroska/recorded-vp9-opus.webm',
  'matroska/recorded-h264-opus.mkv',
];

describe.each(FIXTURES)('%s', (fixture) => {
  for (const { name, run } of extractorContract(readFixture(fixture), { mutationCount: 30 })) test(name, run, 30_000);
});

// Nearly every byte of this file is structure, so damage to it tells the most.
describe('a file with frames of a few bytes', () => {
  for (const { name, run } of extractorContract(film().bytes, { mutationCount: 100 })) test(name, run, 30_000);
});
