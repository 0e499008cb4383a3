import { readFixture } from '@exoweb/fixtures';
import { expect, test } from 'vitest';
import { concat } from '../ts/build-ts';
import { encrypt, tsSegments } from './build-segments';
import { HlsRig, range, vod } from './hls-rig';

const KEY = new Uint8Array(16).fill(7);
const TAG = '#EXT-X-KEY:METHOD=AES-128,URI="k.key"';
const ivOf = (number) => Uint8Array.of(...new Uint8Array(14), number >> 8, number & 0xff);
const play = (files, lines, network) => new HlsRig('a.m3u8', { files: { 'a.m3u8': vod(...lines), ...files }, network });
const bytesOf = (rig) => Buffer.concat([...rig.samples('video'), ...rig.samples('audio')].map(({ data }) => data));

test("ffmpeg's encrypted stream plays, and each of its keys is fetched once, beside its first segment", async () => {
  const rig = await new HlsRig('hls/aes/index.m3u8').playOut();
  expect([rig.timesMs('video'), rig.warnings]).toEqual([range(0, 4000), []]);
  expect(rig.requested.filter((name) => name.endsWith('.key'))).toEqual(['0.key', '1.key']);
  const startOf = (name) => rig.network.requests[rig.requested.indexOf(name)].startMs;
  expect(startOf('0.key')).toBe(startOf('key0-0.m2t'));
});

test.each([16 * 30, 333])(
  'an encrypted section and ranges give the clear samples, read %i bytes at a time',
  async (chunkBytes) => {
    const [init, first, second] = ['init.mp4', '0.m4s', '1.m4s'].map((name) => readFixture(`hls/fmp4/index-${name}`));
    const clear = await play({ init, first, second }, ['#EXT-X-MAP:URI="init"', 'first', 'second']).playOut();
    const parts = [encrypt(init, KEY, ivOf(1)), encrypt(first, KEY, ivOf(300)), encrypt(second, KEY, ivOf(301))];
    const lines = [
      '#EXT-X-MEDIA-SEQUENCE:300',
      `${TAG},IV=0x${'1'.padStart(32, '0')}`,
      `#EXT-X-MAP:URI="all",BYTERANGE="${parts[0].length}@0"`,
      TAG,
      `#EXT-X-BYTERANGE:${parts[1].length}@${parts[0].length}`,
      'all',
      `#EXT-X-BYTERANGE:${parts[2].length}`,
      'all',
    ];
    const rig = await play({ all: concat(...parts), 'k.key': KEY }, lines, { chunkBytes }).playOut();
    expect([rig.timesMs('video'), rig.warnings]).toEqual([range(0, 2000), []]);
    expect(bytesOf(rig).equals(bytesOf(clear))).toBe(true);
  },
);

test('a segment is decrypted as it streams, in reads of less than a block', async () => {
  const files = { 'k.key': KEY, x: encrypt(tsSegments('a', 1)['a0.ts'], KEY, ivOf(0)) };
  const rig = play(files, [TAG, 'x'], { bitsPerSecond: 80_000, chunkBytes: 15 });
  await rig.runUntil(() => rig.samples('video').length > 0);
  expect(rig.network.requests[rig.requested.indexOf('x')].bytesLoaded).toBeLessThan(files.x.length / 2);
  await rig.releaseAndCheck();
});

test.each([
  ['is wrong', new Uint8Array(16), /key .*k\.key does not decrypt .*x\.ts/],
  ['is short', new Uint8Array(5), /key .*k\.key has 5 bytes/],
  ['is text', '07'.repeat(16), /key .*k\.key has more than 16 bytes/],
])('a key that %s is named', async (_, key, message) => {
  const files = { 'k.key': key, 'x.ts': encrypt(tsSegments('a', 1)['a0.ts'], KEY, ivOf(0)) };
  const error = await play(files, [TAG, 'x.ts']).failure();
  expect([error.code, error.message]).toEqual(['decryption-failed', expect.stringMatching(message)]);
});

test('an error page in place of an encrypted segment is not blamed on the key', async () => {
  const error = await play({ 'k.key': KEY, x: '<html><body>Your session has expired</body></html>' }, [
    TAG,
    'x',
  ]).failure();
  expect(error.message).toMatch(/is an HTML/);
});

test.each([
  ['METHOD=AES-256,URI="k.key"', 'drm-unsupported', /AES-256/],
  ['METHOD=AES-128,URI="file:///k.key"', 'io-bad-uri', /k\.key/],
])('the key %s is refused and not fetched', async (attributes, code, message) => {
  const rig = play(tsSegments('a', 1), [`#EXT-X-KEY:${attributes}`, 'a0.ts']);
  const error = await rig.failure();
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  expect(rig.requested).not.toContain('k.key');
});
