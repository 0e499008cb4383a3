import { defaultContainerFormats } from '@exoweb/extractor';
import { readFixture } from '@exoweb/fixtures';
import { expect, test } from 'vitest';
import { adtsFrame, id3, join, times, uint } from './build-stream';

const formats = defaultContainerFormats.filter(({ name }) => ['ADTS', 'AC-3', 'WAV', 'FLV'].includes(name));
const verdicts = (head) => formats.map((format) => [format.name, format.sniff(head)]).filter(([, is]) => is !== false);
const mp3 = readFixture('mp3/cbr.mp3');
const silence = join(times(14, (i) => adtsFrame(i, 13)));

test.each([
  ['raw/tagged.aac', 'ADTS'],
  ['raw/stereo.ac3', 'AC-3'],
  ['raw/surround.eac3', 'AC-3'],
  ['raw/rf64.wav', 'WAV'],
  ['raw/indexed.flv', 'FLV'],
])('%s is claimed by %s alone, and by no other at any length', (file, name) => {
  const bytes = readFixture(file);
  expect(verdicts(bytes.subarray(0, 2048))).toEqual([[name, true]]);
  for (let length = 0; length < 2048; length += 1 + (length >> 3)) {
    for (const format of formats) expect(format.sniff(bytes.subarray(0, length))).not.toBe(format.name !== name);
  }
});

test.each([
  ['MP3', mp3],
  ['MP3 joined in mid-frame', mp3.subarray(1001)],
  ['MP3 in WAV', join('RIFF\0\0\0\0WAVEfmt ', uint(0, 4), 'U\0', mp3)],
  ['MP4', readFixture('aac.m4a')],
  ['a transport stream of small ADTS frames', join(times(20, () => join('G\x01\x00\x10', silence, '\0\0')))],
  ['HTML', join('<!doctype html><title>Not found</title>')],
])('%s is refused within 4 KiB', (_, bytes) => {
  expect(verdicts(bytes.subarray(0, 4096))).toEqual([]);
});

test.each(['FLV is a container for video. ', 'RIFF is what holds a WAVE. ', 'WEBVTT\n\nGood day. '])(
  'text like %j is refused',
  (text) => {
    expect(verdicts(join(text.repeat(150_000 / text.length))).filter(([, is]) => is)).toEqual([]);
  },
);

test('frames are found behind tags and junk', () => {
  expect(verdicts(join(id3('A'), new Uint8Array(50_000), silence))).toEqual([['ADTS', true]]);
});
