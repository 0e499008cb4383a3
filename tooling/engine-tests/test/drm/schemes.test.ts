import { readFixture } from '@exoweb/fixtures';
import { expect, test } from 'vitest';
import { id3Tag, timestampFrame } from '../hls/build-segments';
import { vod } from '../hls/hls-rig';
import { adts, AUDIO, concat, DELIMITER, Muxer, PICTURE, PPS, slice, SOUND, sps, VIDEO } from '../ts/build-ts';
import { DrmRig, encrypting, hexId, idOf, keyOf, keysOf } from './drm-rig';
import { encryptSlice, encryptSound, escape } from './encrypt';

const FILE = 'mp4/quicktime.mov';
const clear = await new DrmRig(FILE).playOut();
const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

test("ffmpeg's cenc decrypts to its original, and what was loaded is not written to", async () => {
  const file = new Uint8Array(readFixture('mp4/encrypted-copy.mp4'));
  const before = hexOf(file);
  const rig = new DrmRig('a.mp4', { keys: { ['22'.repeat(16)]: '11'.repeat(16) } }, { files: { 'a.mp4': file } });
  expect(await rig.playOut()).toEqual(clear);
  expect([clear[0].length > 0, hexOf(file) === before]).toEqual([true, true]);
});

const split = ({ length }) => [
  { clearBytes: length >> 4, encryptedBytes: (length >> 1) - (length >> 4) },
  { clearBytes: 1, encryptedBytes: length - (length >> 1) - 1 },
];
const WRAPPING_IV = Buffer.from('0102030405060708fffffffffffffffe', 'hex');

test.each([
  ['cenc', 'whole', () => ({})],
  ['cenc', 'in subsamples, with a counter that wraps', (data) => ({ subsamples: split(data), iv: WRAPPING_IV })],
  ['webm', 'in partitions', (data) => ({ subsamples: split(data) })],
  ['cens', 'in a pattern', (data) => ({ subsamples: split(data), pattern: { encryptedBlocks: 2, clearBlocks: 1 } })],
  ['cbc1', 'in subsamples', (data) => ({ subsamples: split(data), iv: WRAPPING_IV })],
  ['cbcs', 'whole', () => ({ iv: WRAPPING_IV })],
  ['cbcs', 'in a pattern', (data) => ({ subsamples: split(data), pattern: { encryptedBlocks: 1, clearBlocks: 9 } })],
])('%s samples encrypted %s decrypt to their originals', async (scheme, _, describe) => {
  const containerFormats = encrypting(
    () => ({ scheme, defaultKeyId: idOf(1) }),
    ({ data }) => describe(data),
  );
  expect(await new DrmRig(FILE, { keys: keysOf(1) }, { containerFormats }).playOut()).toEqual(clear);
});

test.each([
  [{ subsamples: [{ clearBytes: 1, encryptedBytes: 2 ** 32 - 1 }] }, /subsamples/],
  [{ subsamples: [{ clearBytes: 0, encryptedBytes: 1 }] }, /subsamples/],
  [{ iv: new Uint8Array(5) }, /IV of 5 bytes/],
])('a sample with %o is a coded error', async (stated, message) => {
  const containerFormats = encrypting(
    () => ({ scheme: 'cenc', defaultKeyId: idOf(1) }),
    () => ({ stated }),
  );
  const error = await new DrmRig(FILE, { keys: keysOf(1) }, { containerFormats }).failure();
  expect([error.code, error.message]).toEqual(['container-malformed', expect.stringMatching(message)]);
});

const ivOf = (number) => Uint8Array.of(...new Uint8Array(15), number);
const tag = (number) => `#EXT-X-KEY:METHOD=SAMPLE-AES,URI="${number}.key"`;
const keyFiles = { '1.key': keyOf(1), '2.key': keyOf(2) };

/** A second of slices that have emulation prevention of their own, and whose sizes lie around each boundary. */
function segment(index, key, types = [0xdb, 0xcf]) {
  const muxer = new Muxer(types.map((type, i) => ({ pid: VIDEO + i, type })));
  const sizes = [20, 47, 48, 49, 64, 65, 207, 208, 209, 700];
  for (let i = 0; i < 25; i++) {
    const head = slice(i ? 'P' : 'IDR', { number: i, size: 1 }).subarray(4);
    const body = escape(Array.from({ length: 700 }, (_, at) => (at % 7 < 2 ? 0 : at % 5)));
    const unit = concat(concat(head, body).subarray(0, sizes[i % 10] - 2), [3, 0x80]);
    const stored = key ? encryptSlice(unit, key, ivOf(index)) : unit;
    const ticks = (index * 25 + i) * PICTURE;
    muxer.pes(VIDEO, ticks, concat(DELIMITER, i ? [] : [...sps(), ...PPS], [0, 0, 1], stored));
  }
  for (let i = index * 47; i < index * 47 + 47; i++) {
    const frame = adts(i, 16 + (i % 50));
    muxer.pes(AUDIO, i * SOUND, key ? encryptSound(frame, 7 + 16, key, ivOf(index)) : frame);
  }
  return muxer.take();
}

test('SAMPLE-AES in a transport stream decrypts, through a clear lead and a change of key', async () => {
  const plain = Object.fromEntries([0, 1, 2].map((i) => [i, segment(i, undefined, [0x1b, 0x0f])]));
  const expected = await new DrmRig('a.m3u8', undefined, {
    files: { 'a.m3u8': vod('0', '1', '2'), ...plain },
  }).playOut();
  const segments = { 0: segment(0), 1: segment(1, keyOf(1)), 2: segment(2, keyOf(2)) };
  const files = { 'a.m3u8': vod('0', tag(1), '1', tag(2), '2'), ...segments, ...keyFiles };
  expect(await new DrmRig('a.m3u8', undefined, { files }).playOut()).toEqual(expected);
  expect(expected.map(({ length }) => length)).toEqual([75, 141]);
});

/** 48 kHz stereo frames of 128 bytes. */
const dolby = (header) => (mark) => concat(header, new Uint8Array(128 - header.length).fill(mark));

test.each([
  ['AAC', (mark) => adts(mark, 70), 7],
  ['AC-3', dolby([0x0b, 0x77, 0, 0, 0x00, 0x40, 0x40, 0]), 0],
  ['E-AC-3', dolby([0x0b, 0x77, 0x00, 0x3f, 0x34, 0x80, 0, 0]), 0],
])('SAMPLE-AES in packed %s decrypts', async (_, frameOf, headerBytes) => {
  const frames = Array.from({ length: 20 }, (_, i) => frameOf(i + 1));
  const stored = frames.map((frame) => encryptSound(frame, headerBytes + 16, keyOf(1), ivOf(9)));
  const playlist = vod(`${tag(1)},IV=0x${hexOf(ivOf(9))}`, 'a');
  const files = { 'a.m3u8': playlist, a: concat(id3Tag(timestampFrame(0)), ...stored), ...keyFiles };
  const [, sound] = await new DrmRig('a.m3u8', undefined, { files }).playOut();
  expect(sound).toEqual(frames.map((frame) => hexOf(frame.subarray(headerBytes))));
});

test('FairPlay in HLS is named as not supported, and plays if the app has the key', async () => {
  const key = `#EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://a",KEYFORMAT="com.apple.streamingkeydelivery",KEYID=0x${hexId(1)}`;
  const files = { 'a.m3u8': vod(key, '0'), 0: segment(0, keyOf(1)) };
  const error = await new DrmRig('a.m3u8', undefined, { files }).failure();
  expect([error.code, error.message]).toEqual(['drm-unsupported', expect.stringMatching(/FairPlay.*not supported/)]);
  const expected = await new DrmRig('a.m3u8', undefined, { files: { 'a.m3u8': vod('0'), 0: segment(0) } }).playOut();
  expect(await new DrmRig('a.m3u8', { keys: keysOf(1) }, { files }).playOut()).toEqual(expected);
});
