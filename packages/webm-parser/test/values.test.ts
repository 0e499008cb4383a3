import { describe, expect, test } from 'vitest';
import { MasterElement, MatroskaId as Id, parseBlock, readFloat, readInt, readString, readUint } from '../src/index';
import { claiming, concat, element } from './build-ebml';

const bytes = (...values) => Uint8Array.from(values);
const withCode = (code) => expect.objectContaining({ code });

test('values', () => {
  expect([readUint(bytes()), readUint(bytes(1, 0, 0, 0, 0, 2))]).toEqual([0, 2 ** 40 + 2]);
  expect([readInt(bytes(0x7f)), readInt(bytes(0xff, 0x38)), readInt(new Uint8Array(8).fill(0xff))]).toEqual([
    127, -200, -1,
  ]);
  expect([readFloat(bytes()), readFloat(bytes(0x3f, 0xc0, 0, 0)), readFloat(bytes(0x40, 4, 0, 0, 0, 0, 0, 0))]).toEqual(
    [0, 1.5, 2.5],
  );
  expect(readString(bytes(0xc3, 0xa9, 0, 0x41))).toBe('é');
  expect(() => readUint(new Uint8Array(8).fill(0xff))).toThrow(withCode('invalid-value'));
  expect(() => readFloat(bytes(1, 2))).toThrow(withCode('invalid-value'));
});

test('MasterElement finds children, and refuses one that overruns', () => {
  const entry = (number) => element(Id.TrackEntry, element(Id.Void, [0]), element(Id.TrackNumber, [number]));
  const tracks = new MasterElement(concat(entry(4), element(Id.Void), entry(5)));
  expect([...tracks.masters(Id.TrackEntry)].map((track) => track.uint(Id.TrackNumber))).toEqual([4, 5]);
  expect(tracks.master(Id.TrackEntry).string(Id.Name)).toBeUndefined();
  expect(() => new MasterElement(claiming(Id.Name, 9, [1])).bytes(Id.Name)).toThrow(withCode('invalid-nesting'));
});

describe('parseBlock', () => {
  const frames = (...sizes) => sizes.map((size, i) => new Uint8Array(size).fill(i + 1));

  test('reads the header', () => {
    expect(parseBlock(bytes(0x41, 0x00, 0xff, 0xfe, 0x89, 5))).toEqual({
      trackNumber: 256,
      relativeTimestamp: -2,
      isKeyframe: true,
      isInvisible: true,
      isDiscardable: true,
      frames: [bytes(5)],
    });
  });

  test.each([
    ['Xiph', [0x02, 2, 255, 255, 255, 35, 255, 0], frames(800, 255, 1000)],
    ['EBML', [0x06, 2, 0x43, 0x20, 0x5e, 0xd3], frames(800, 500, 1000)],
    ['fixed', [0x04, 2], frames(800, 800, 800)],
    ['single-frame EBML', [0x06, 0], frames(3)],
  ])('splits a %s lace', (_, header, expected) => {
    expect(parseBlock(concat([0x81, 0, 0], header, ...expected)).frames).toEqual(expected);
  });

  test.each([
    ['no flags', []],
    ['no frame count', [0x02]],
    ['Xiph sizes that never end', [0x02, 1, 255, 255]],
    ['a frame larger than the block', [0x02, 1, 9, 1]],
    ['a negative size', [0x06, 2, 0x81, 0x80, 1, 1]],
    ['an uneven fixed lace', [0x04, 1, 1, 2, 3]],
  ])('refuses %s', (_, rest) => {
    expect(() => parseBlock(concat([0x81, 0, 0], rest))).toThrow(withCode('invalid-block'));
  });
});
