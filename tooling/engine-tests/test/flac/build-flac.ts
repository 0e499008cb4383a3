export const RATE = 48_000;

export function concat(...parts: (Uint8Array | number[] | string)[]): Uint8Array {
  return new Uint8Array(
    Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part)))),
  );
}

export function bigEndian(value: number | bigint, size: number): number[] {
  return Array.from({ length: size }, (_, i) => Number((BigInt(value) >> BigInt(8 * (size - 1 - i))) & 0xffn));
}

/** A CRC with no reflection and no initial value, as FLAC and Ogg use. */
export function crcWith(polynomial: number, width: number): (bytes: Uint8Array) => number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << (32 - width) : 0);
    return crc;
  });
  return (bytes) => {
    let crc = 0;
    for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[i]!]!;
    return crc >>> (32 - width);
  };
}

const crc8 = crcWith(7, 8);
const crc16 = crcWith(0x8005, 16);

export function comments(...texts: (string | Uint8Array)[]): Uint8Array {
  const length = (value: number) => bigEndian(value, 4).reverse();
  const fields = texts.map((text) => concat(length(text.length), text));
  return concat(length(0), length(texts.length), ...fields);
}

function codedNumber(value: number): number[] {
  if (value < 0x80) return [value];
  const tail: number[] = [];
  for (; value >= 0x40 >> tail.length || tail.length === 0; value = Math.floor(value / 64)) {
    tail.unshift(0x80 | (value % 64));
  }
  return [((0xff80 >> tail.length) & 0xff) | value, ...tail];
}

/** The header of a mono 16-bit frame in a stream of variable block size. */
export function frameHeader(firstFrame: number, size: number): Uint8Array {
  const bytes = concat([0xff, 0xf9, 0x7a, 0x08], codedNumber(firstFrame), bigEndian(size - 1, 2));
  return concat(bytes, [crc8(bytes)]);
}

/** A frame of silence, which is tiny, or else an uncompressed one whose sound starts with `content`. */
export function frame(firstFrame: number, size: number, content?: Uint8Array): Uint8Array {
  const sound = new Uint8Array(content ? size * 2 : 2).fill(0x11);
  sound.set(content ?? []);
  const bytes = concat(frameHeader(firstFrame, size), [content ? 2 : 0], sound);
  return concat(bytes, bigEndian(crc16(bytes), 2));
}

/** Frames of uneven sizes, with the time at which each starts and the length of them all. */
export function frames(count: number, { firstFrame = 0, isSilent = (_: number): boolean => false } = {}) {
  const list: Uint8Array[] = [];
  const starts: number[] = [];
  let total = 0;
  for (let i = 0; i < count; i++) {
    const size = 1000 + ((i * 577) % 3000);
    list.push(frame(firstFrame + total, size, isSilent(i) ? undefined : new Uint8Array()));
    starts.push(total);
    total += size;
  }
  return { list, starts, total };
}

export type Block = [type: number, body: Uint8Array];

export function flacFile(list: Uint8Array[], total: number, blocks: Block[] = []): Uint8Array {
  const packed = (BigInt(RATE) << 44n) | (15n << 36n) | BigInt(total);
  const info = concat(bigEndian(16, 2), bigEndian(4096, 2), bigEndian(0, 6), bigEndian(packed, 8), bigEndian(0, 16));
  const all: Block[] = [[0, info], ...blocks];
  const metadata = all.map(([type, body], i) =>
    concat([type | (i === blocks.length ? 0x80 : 0)], bigEndian(body.length, 3), body),
  );
  return concat('fLaC', ...metadata, ...list);
}

export function seekTable(points: [frame: number | bigint, offset: number][]): Block {
  return [3, concat(...points.map(([first, offset]) => concat(bigEndian(first, 8), bigEndian(offset, 8), [0, 0])))];
}
