import type { Sample } from '@exoweb/common';

const KBPS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

export const join = (...parts: readonly (Uint8Array | readonly number[] | string)[]) =>
  concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
export const concat = (parts: readonly Uint8Array[]) => new Uint8Array(Buffer.concat(parts));
export const uint = (value: number, size: number, base = 256) =>
  Array.from({ length: size }, (_, i) => Math.floor(value / base ** (size - 1 - i)) % base);

/** Seeded bytes. */
export function noise(length: number, seed = 1) {
  return new Uint8Array(length).map(() => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) >>> 24);
}

/** An MPEG-1 layer III stereo frame at 44.1 kHz, which holds its own number. */
export function frame(number: number, kbps: number, padding = 0) {
  const bytes = new Uint8Array(Math.floor((144_000 * kbps) / 44_100) + padding);
  bytes.set([0xff, 0xfb, (KBPS.indexOf(kbps) << 4) | (padding << 1), 0, ...uint(number, 3, 128)]);
  return bytes;
}

export const numberOf = ({ data }: Sample) => (data[4]! << 14) | (data[5]! << 7) | data[6]!;
export const timeOf = (samples: number) => Math.round((samples * 1e6) / 44_100);

export function cbrFrames(count: number, kbps = 128) {
  const size = (144_000 * kbps) / 44_100;
  const paddingOf = (i: number) => Math.floor((i + 1) * size) - Math.floor(i * size) - Math.floor(size);
  return Array.from({ length: count }, (_, i) => frame(i, kbps, paddingOf(i)));
}

/** The second half is much denser than the first, so that an average misleads. */
export function vbrFrames(count: number) {
  return [...noise(count)].map((random, i) => frame(i, KBPS[(i < count / 2 ? 5 : 11) + (random % 4)]!));
}

function offsetsOf(frames: readonly Uint8Array[], start: number) {
  const offsets = [start];
  for (const { length } of frames) offsets.push(offsets.at(-1)! + length);
  return offsets;
}

/** The frames behind a Xing or Info frame with a LAME tag. */
export function withXing(frames: readonly Uint8Array[], { name = 'Xing', delay = 576, padding = 2000 } = {}) {
  const first = frame(0, 128);
  const offsets = offsetsOf(frames, first.length);
  const size = offsets.at(-1)!;
  const table = Array.from({ length: 100 }, (_, i) => (256 * offsets[Math.floor((i * frames.length) / 100)]!) / size);
  const lame = join('LAME3.100', uint(0, 12), uint(delay * 4096 + padding, 3));
  first.set(join(name, uint(15, 4), uint(frames.length, 4), uint(size, 4), table, uint(0, 4), lame), 36);
  return concat([first, ...frames]);
}

/** The frames behind a VBRI frame with an entry for each hundred. */
export function withVbri(frames: readonly Uint8Array[]) {
  const first = frame(0, 320);
  const offsets = offsetsOf(frames, first.length);
  const table = Array.from({ length: Math.floor(frames.length / 100) }, (_, i) =>
    uint(offsets[100 * (i + 1)]! - offsets[100 * i]!, 3),
  );
  const fields = [table.length, 1, 3, 100].map((value) => uint(value, 2));
  first.set(join('VBRI', uint(0, 6), uint(offsets.at(-1)!, 4), uint(frames.length, 4), ...fields, ...table), 36);
  return concat([first, ...frames]);
}

export const id3 = (version: number, body: Uint8Array, flags = 0) =>
  join('ID3', [version, 0, flags], uint(body.length, 4, 128), body);

export function id3Frame(version: number, id: string, content: Uint8Array, flags = 0) {
  if (version === 2) return join(id, uint(content.length, 3), content);
  return join(id, uint(content.length, 4, version === 4 ? 128 : 256), [0, flags], content);
}

export const unsynchronise = (bytes: Uint8Array) =>
  Uint8Array.from([...bytes].flatMap((byte) => (byte === 0xff ? [byte, 0] : [byte])));
