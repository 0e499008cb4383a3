import { Extraction } from '@exoweb/test-utils';

export const join = (...parts) =>
  new Uint8Array(
    Buffer.concat(parts.flat().map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part))),
  );
export const bytes = (...values) => Uint8Array.from(values);
export const uint = (value, size) => Uint8Array.from({ length: size }, (_, i) => (value / 256 ** (size - 1 - i)) % 256);
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);

/** Packs `[bitCount, value]` fields. */
export function bits(...fields) {
  const text = fields.map(([count, value]) => value.toString(2).padStart(count, '0')).join('');
  return Uint8Array.from(text.match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, '0'), 2));
}

/** Bytes that end in a number, so that a sample shows which frame it came from. */
export function numbered(number, size) {
  const data = new Uint8Array(size).fill(0x11);
  data.set(uint(number, 3), size - 3);
  return data;
}
export const numberOf = ({ data }) => data.at(-3) * 65_536 + data.at(-2) * 256 + data.at(-1);

export function adtsFrame(number, size, { rateIndex = 3, layout = 2, hasCrc = false } = {}) {
  const frame = numbered(number, size);
  frame.set([0xff, hasCrc ? 0xf0 : 0xf1, 0x40 | (rateIndex << 2) | (layout >> 2), (layout << 6) | (size >> 11)]);
  frame.set([size >> 3, (size << 5) | 0x1f, 0xfc], 4);
  return frame;
}

export function id3(title, paddingBytes = 0) {
  const body = join('TIT2', uint(title.length + 1, 4), '\0\0\0', title, new Uint8Array(paddingBytes));
  return join('ID3\x03\0\0', bytes(...[21, 14, 7, 0].map((shift) => (body.length >> shift) & 0x7f)), body);
}

/** Opens a file, and reads no more than it takes to get a seek map. */
export async function opened(file, options = {}) {
  const extraction = await Extraction.open(file, { chunkSizes: [16_384], ...options });
  return { extraction, ...extraction.read(() => true) };
}

/** Seeks, and reads until the first track has got to the target. */
export function seek(extraction, timeUs) {
  extraction.seek(timeUs);
  return extraction.read(({ tracks }) => tracks[0].samples.at(-1)?.timeUs > timeUs + 500_000);
}
