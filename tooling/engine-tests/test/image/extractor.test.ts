import { imageFormat } from '@exoweb/extractor/image';
import { readFixture } from '@exoweb/fixtures';
import { extractAll, extractorContract } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';

// The sizes are those that ffprobe gives.
describe.for([
  ['turned.jpg', 'image/jpeg', 180, 320],
  ['transparent.png', 'image/png', 320, 180],
  ['lossy.webp', 'image/webp', 320, 180],
  ['lossless.webp', 'image/webp', 64, 36],
  ['extended.webp', 'image/webp', 64, 36],
  ['still.gif', 'image/gif', 320, 180],
  ['still.bmp', 'image/bmp', 160, 90],
  ['still.avif', 'image/avif', 320, 180],
])('%s', ([name, codec, width, height]) => {
  const bytes = readFixture(`image/${name}`);

  test('is one seekable sample of 5 s', async () => {
    const { tracks, seekMap } = await extractAll(bytes);
    expect(tracks).toMatchObject([
      { format: { type: 'image', codec, width, height }, samples: [{ timeUs: 0, durationUs: 5e6, isKeyframe: true }] },
    ]);
    expect(Buffer.compare(tracks[0].samples[0].data, bytes)).toBe(0);
    expect(seekMap).toMatchObject({ durationUs: 5e6, isSeekable: true });
  });

  for (const { name, run } of extractorContract(bytes, { mutationCount: 30 })) test(name, run);
});

function patched(name, change) {
  const bytes = Buffer.from(readFixture(`image/${name}`));
  change(bytes);
  return bytes;
}

test.for([
  ['heic', 'image/heic'],
  ['mif1', 'image/avif'],
])('the major brand %s gives %s', async ([brand, codec]) => {
  const { tracks } = await extractAll(patched('still.avif', (bytes) => bytes.write(brand, 8)));
  expect(tracks[0].format.codec).toBe(codec);
});

test('video, sound and image sequences are turned down within 12 bytes', () => {
  const files = ['h264.mp4', 'av1-opus.mp4', 'mp4/quicktime.mov', 'vp9.webm', 'mp3/cbr.mp3'].map((name) =>
    readFixture(name),
  );
  const sequences = ['avis', 'msf1', 'hevc'].map((brand) => patched('still.avif', (bytes) => bytes.write(brand, 8)));
  for (const bytes of [...files, ...sequences, Buffer.from('RIFF\0\0\0\0WAVE')]) {
    expect(imageFormat.sniff(bytes.subarray(0, 12))).toBe(false);
  }
});

test.for([
  ['transparent.png', (bytes) => bytes.writeUInt32BE(2e6, 16)],
  ['turned.jpg', (bytes) => bytes.writeUInt32BE(0xffffffff, bytes.indexOf('ffc0', 0, 'hex') + 5)],
  ['still.gif', (bytes) => bytes.writeUInt32LE(0xffffffff, bytes.indexOf('2c000000004001b400', 0, 'hex') + 5)],
  ['still.bmp', (bytes) => bytes.writeInt32LE(-2e6, 22)],
  ['extended.webp', (bytes) => bytes.fill(0xff, 24, 30)],
  ['still.avif', (bytes) => bytes.writeUInt32BE(2e6, bytes.indexOf('ispe') + 8)],
])('%s with too many pixels is refused', async ([name, change]) => {
  await expect(extractAll(patched(name, change))).rejects.toThrow(/container-malformed.*210 megapixels/);
});

test('too many bytes are refused, whether stated or counted, and so is a header that is cut short', async () => {
  const create = await imageFormat.load();
  const length = 128 * 1024 * 1024 + 1;
  expect(() => create({}, { length })).toThrow(/container-malformed.*128 MiB/);
  expect(() => create({}, { length: undefined }).push(new Uint8Array(length))).toThrow(/128 MiB/);
  await expect(extractAll(readFixture('image/turned.jpg').subarray(0, 60))).rejects.toThrow(/JPEG image is damaged/);
});
