import { describe, expect, test } from 'vitest';
import { parseAacConfig } from '../../src/codecs/aac';
import { parseAv1Config } from '../../src/codecs/av1';
import { parseAvcConfig } from '../../src/codecs/avc';
import { parseHevcConfig } from '../../src/codecs/hevc';
import { parseVp9Config } from '../../src/codecs/vp9';
import { parseVp9Keyframe } from '../../src/codecs/vp9-keyframe';
import { BitReader } from '../../src/io/bit-reader';

/** Packs fields written in binary, with spaces between them. */
const bits = (fields) =>
  Uint8Array.from(fields.replaceAll(' ', '').match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, '0'), 2));
const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(' ', ''), 'hex'));

describe('BitReader', () => {
  test('reads fields wider than 32 bits, and Exp-Golomb codes', () => {
    const reader = new BitReader(bits(`0 ${'1'.repeat(36)} 1 00111 010 00101`));
    expect([reader.readFlag(), reader.read(36)]).toEqual([false, 2 ** 36 - 1]);
    expect([reader.readGolomb(), reader.readGolomb()]).toEqual([0, 6]);
    expect([reader.readSignedGolomb(), reader.readSignedGolomb()]).toEqual([1, -2]);
  });

  test('names what is cut short or out of range', () => {
    expect(() => new BitReader(hex('00'), 'the header').read(9)).toThrow(
      'container-malformed: the header is cut short',
    );
    expect(() => new BitReader(new Uint8Array(99)).readGolomb()).toThrow('out of range');
  });
});

describe('AAC', () => {
  test.each([
    ['LC', '00010 0100 0010 000', 'mp4a.40.2', 44_100, 2, 1024],
    ['short packets', '00010 0011 0111 100', 'mp4a.40.2', 48_000, 8, 960],
    ['an explicit rate', `00010 1111 ${(12_345).toString(2).padStart(24, '0')} 0001 000`, 'mp4a.40.2', 12_345, 1, 1024],
    ['HE-AAC', '00101 0110 0010 0011 00010 000', 'mp4a.40.5', 48_000, 2, 2048],
    ['HE-AAC v2', '11101 0110 0001 0011 00010 000', 'mp4a.40.29', 48_000, 2, 2048],
    [
      'HE-AAC v2 signalled last',
      '00010 0110 0001 000 01010110111 00101 1 0011 10101001000 1',
      'mp4a.40.29',
      48_000,
      2,
      2048,
    ],
    ['SBR denied', '00010 0011 0010 000 01010110111 00101 0', 'mp4a.40.2', 48_000, 2, 1024],
    ['xHE-AAC', '11111 001010 0011 0010', 'mp4a.40.42', 48_000, 2, undefined],
    [
      'a program config element: centre, front pair, back pair and LFE',
      '00010 0011 0000 000 0000 01 0011 0010 0000 0001 01 000 0000 000 00000 10000 10001 0000 000 00000000',
      'mp4a.40.2',
      48_000,
      6,
      1024,
    ],
  ])('%s', (_, fields, codec, sampleRate, channelCount, framesPerPacket) => {
    expect(parseAacConfig(bits(fields))).toEqual({ codec, sampleRate, channelCount, framesPerPacket });
  });

  test('a reserved rate is damage', () => {
    expect(() => parseAacConfig(bits('00010 1101 0010 000'))).toThrow('container-malformed');
  });
});

describe('video codec strings', () => {
  test('H.264 without a readable parameter set', () => {
    expect(parseAvcConfig(hex('01 4d401f ff e0 00'), 'avc3')).toEqual({ codec: 'avc3.4d401f' });
    expect(parseAvcConfig(hex('01 640028 ff e1 0002 6764'))).toEqual({ codec: 'avc1.640028' });
  });

  test('HEVC', () => {
    expect(parseHevcConfig(hex('01 01 60000000 b00000000000 5d')).codec).toBe('hvc1.1.6.L93.B0');
    expect(parseHevcConfig(hex('01 64 82000000 b02300000000 78'), 'hev1').codec).toBe('hev1.A4.41.H120.B0.23');
  });

  test('AV1', () => {
    expect(parseAv1Config(hex('81 4d e0 00'))).toEqual({ codec: 'av01.2.13H.12' });
  });

  test('VP9 with no level gets the one that its size needs', () => {
    expect(parseVp9Config(hex('01000000 02 00 a2 01 01 01 0000'), { width: 1920, height: 1080 })).toEqual({
      codec: 'vp09.02.40.10',
      color: { primaries: 1, transfer: 1, matrix: 1, isFullRange: false },
    });
  });

  test('VP9 from a keyframe, and from nothing else', () => {
    expect(parseVp9Keyframe(hex('82 498342 4 04ff 02cf 0'))).toEqual({
      codec: 'vp09.00.31.08',
      width: 1280,
      height: 720,
      color: { matrix: 1, isFullRange: false },
    });
    expect(parseVp9Keyframe(hex('86 004092'))).toBeUndefined();
    expect(parseVp9Keyframe(hex('82 4983'))).toBeUndefined();
  });

  test.each([parseAvcConfig, parseHevcConfig, parseAv1Config, parseVp9Config])(
    'a cut record is damage (%#)',
    (parse) => {
      expect(() => parse(hex('01 02'))).toThrow('container-malformed');
    },
  );
});
