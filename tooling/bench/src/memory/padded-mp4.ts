import { closeSync, openSync, writeSync } from 'node:fs';

const CONTAINERS: readonly string[] = ['moov', 'trak', 'mdia', 'minf', 'stbl'];
/** An H.264 filler unit. Decoders ignore it, and the zeros after it. */
const FILLER: readonly number[] = [0x0c, 0x80];
/** Each write costs a block of the disk, so only one chunk in this many is padded. */
const CHUNKS_PER_PADDING: number = 10;

interface Box {
  readonly type: string;
  readonly start: number;
  readonly body: Buffer;
}

/**
 * Writes an MP4 whose H.264 samples are padded until it has `totalBytes` or a little more. The padding is holes in the
 * file, which take no room on the disk, but a player must read them like any other part of a sample. The source has its
 * video first and its `moov` last, and is spoilt.
 */
export function writePaddedMp4(source: Buffer, totalBytes: number, path: string): void {
  const boxes = readBoxes(source);
  const [mdat, moov] = [find(boxes, 'mdat'), find(boxes, 'moov')];
  const table = ['trak', 'mdia', 'minf', 'stbl'].reduce((box, type) => find(readBoxes(box.body), type), moov);
  const { body: sizes } = find(readBoxes(table.body), 'stsz');
  const ends = findChunkEnds(readBoxes(table.body)).filter((_, i) => i % CHUNKS_PER_PADDING === 0);
  const paddingBytes = Math.ceil((totalBytes - source.length) / ends.length);
  const filler = Buffer.from([...uint32(paddingBytes - 4), ...FILLER]);
  const move = (offset: number): number => offset + countUpTo(ends, offset) * paddingBytes;

  const file = openSync(path, 'w');
  const write = (bytes: Buffer, position: number): void => void writeSync(file, bytes, 0, bytes.length, position);
  let from = 0;
  for (const { offset, sizeAt } of ends) {
    write(Buffer.concat([source.subarray(from, offset), filler]), move(from));
    sizes.writeUInt32BE(sizes.readUInt32BE(sizeAt) + paddingBytes, sizeAt);
    from = offset;
  }
  write(Buffer.concat([source.subarray(from, moov.start), withLongOffsets(moov, move)]), move(from));
  // ffmpeg leaves a `free` box before `mdat`, as room for this longer header.
  const start = mdat.start - 8;
  write(Buffer.concat([uint32(1), Buffer.from('mdat'), uint64(move(moov.start) - start)]), start);
  closeSync(file);
}

/** The size of the `moov` in a file that is a source for `writePaddedMp4`. */
export function indexBytesOf(source: Buffer): number {
  return find(readBoxes(source), 'moov').body.length;
}

/** Where each chunk of a track ends in the file, and where `stsz` has the size of its last sample. */
function findChunkEnds(table: readonly Box[]): { offset: number; sizeAt: number }[] {
  const [sizes, runs, offsets] = [find(table, 'stsz').body, find(table, 'stsc').body, find(table, 'stco').body];
  let [runAt, sizeAt] = [8, 8];
  return readOffsets(offsets).map((offset, chunk) => {
    if (runAt + 12 < runs.length && runs.readUInt32BE(runAt + 12) === chunk + 1) runAt += 12;
    for (let left = runs.readUInt32BE(runAt + 4); left > 0; left--) offset += sizes.readUInt32BE((sizeAt += 4));
    return { offset, sizeAt };
  });
}

function withLongOffsets({ type, body }: Box, move: (offset: number) => number): Buffer {
  const box = (name: string, parts: readonly Buffer[]): Buffer => {
    const content = Buffer.concat(parts);
    return Buffer.concat([uint32(content.length + 8), Buffer.from(name, 'latin1'), content]);
  };
  if (type === 'stco') return box('co64', [body.subarray(0, 8), ...readOffsets(body).map(move).map(uint64)]);
  return box(type, CONTAINERS.includes(type) ? readBoxes(body).map((child) => withLongOffsets(child, move)) : [body]);
}

function readBoxes(bytes: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let start = 0; start < bytes.length; start += bytes.readUInt32BE(start)) {
    const body = bytes.subarray(start + 8, start + bytes.readUInt32BE(start));
    boxes.push({ type: bytes.toString('latin1', start + 4, start + 8), start, body });
  }
  return boxes;
}

function find(boxes: readonly Box[], type: string): Box {
  const box = boxes.find((each) => each.type === type);
  if (!box) throw new Error(`the MP4 has no ${type}`);
  return box;
}

function readOffsets(stco: Buffer): number[] {
  return Array.from({ length: stco.readUInt32BE(4) }, (_, i) => stco.readUInt32BE(8 + 4 * i));
}

function countUpTo(sorted: readonly { offset: number }[], offset: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]!.offset <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function uint64(value: number): Buffer {
  return Buffer.concat([uint32(Math.floor(value / 2 ** 32)), uint32(value % 2 ** 32)]);
}
