import { ByteReader } from '../io/byte-reader';
import { malformed } from '../io/malformed';

/** Real files have one level under the first, with an index for every few minutes. */
const MAX_NESTED_INDEXES: number = 4096;
const MAX_SUBSEGMENTS: number = 1_000_000;
/** A nested index is fetched with this much, and again if it turns out to be larger. */
const FIRST_FETCH_BYTES: number = 4096;
/** The header, and 65,535 references. */
const MAX_INDEX_BYTES: number = 48 + 12 * 0xffff;
const PARALLEL_FETCHES: number = 6;

/** A run of fragments that a `sidx` box lists. */
export interface Mp4Subsegment {
  /** On the media's timeline, in the index's timescale. So is `duration`. */
  readonly time: bigint;
  readonly duration: number;
  readonly range: { readonly position: number; readonly length: number };
}

/** The subsegments of a file, in order. */
export interface Mp4Index {
  readonly timescale: number;
  readonly segments: readonly Mp4Subsegment[];
}

/** Where an index came from. */
export interface Mp4IndexSource {
  /** The offset of its bytes in the media's file. Absent if they are a file of their own. */
  readonly position: number | undefined;
  /** Gets more of the media's file, for an index that refers to others. */
  fetch(range: Mp4Subsegment['range']): Promise<Uint8Array>;
}

interface Reference extends Mp4Subsegment {
  readonly isIndex: boolean;
}

interface Sidx {
  readonly timescale: number;
  readonly references: readonly Reference[];
}

/** Lists what the first `sidx` box among some top-level boxes covers. Rejects with `container-malformed` if it cannot. */
export async function readMp4Index(bytes: Uint8Array, source: Mp4IndexSource): Promise<Mp4Index> {
  const { timescale, references: top } = readSidx(bytes, source.position);
  let nestedCount = 0;
  let listedCount = top.length;
  const expand = async (reference: Reference): Promise<readonly Reference[]> => {
    if (source.position === undefined) throw malformed('an index in a file of its own refers to other indexes');
    if (++nestedCount > MAX_NESTED_INDEXES) throw malformed(`the file has over ${MAX_NESTED_INDEXES} sidx boxes`);
    const { position, length } = reference.range;
    let box = await source.fetch({ position, length: Math.min(length, FIRST_FETCH_BYTES) });
    const size = Math.min(new ByteReader(box, 'a sidx box').uint32(), MAX_INDEX_BYTES);
    if (size > box.length) box = await source.fetch({ position, length: size });
    const nested = readSidx(box, position);
    if (nested.timescale !== timescale) throw malformed('the sidx boxes of the file differ in timescale');
    listedCount += nested.references.length;
    if (listedCount > MAX_SUBSEGMENTS) throw malformed(`the file has over ${MAX_SUBSEGMENTS} subsegments`);
    return nested.references;
  };
  const segments: Mp4Subsegment[] = [];
  const walk = async (references: readonly Reference[]): Promise<void> => {
    for (let at = 0; at < references.length;) {
      if (!references[at]!.isIndex) {
        const { time, duration, range } = references[at++]!;
        segments.push({ time, duration, range });
        continue;
      }
      const batch: Reference[] = [];
      while (batch.length < PARALLEL_FETCHES && references[at]?.isIndex) batch.push(references[at++]!);
      for (const nested of await Promise.all(batch.map(expand))) await walk(nested);
    }
  };
  await walk(top);
  if (segments.length === 0) throw malformed('the sidx box lists no media');
  return { timescale, segments };
}

function readSidx(bytes: Uint8Array, position: number | undefined): Sidx {
  for (const boxes = new ByteReader(bytes, 'the index range'); boxes.bytesLeft >= 8;) {
    const [size, type] = [boxes.uint32(), boxes.fourCc()];
    const bodySize = size === 1 ? boxes.uint64() - 16 : size - 8;
    if (bodySize < 0 || (type !== 'sidx' && bodySize > boxes.bytesLeft)) break;
    const body = boxes.bytes(bodySize);
    if (type === 'sidx') return readBody(body, position === undefined ? 0 : position + boxes.position);
  }
  throw malformed('the index range of the MP4 file holds no sidx box');
}

/** Offsets count from `anchor`. */
function readBody(body: Uint8Array, anchor: number): Sidx {
  const reader = new ByteReader(body, 'the sidx box');
  const isWide = reader.uint32() >>> 24 > 0;
  const readWide = (): bigint => (isWide ? BigInt(reader.uint32()) << 32n : 0n) + BigInt(reader.uint32());
  const timescale = reader.skip(4).uint32();
  let time = readWide();
  let position = anchor + Number(readWide());
  if (timescale === 0 || position > 2 ** 52) throw malformed('the sidx box is damaged');
  const references: Reference[] = [];
  for (let left = reader.uint32() & 0xffff; left > 0; left--) {
    const [word, duration] = [reader.uint32(), reader.uint32()];
    reader.skip(4);
    const length = word & 0x7fff_ffff;
    if (length > 0) references.push({ time, duration, range: { position, length }, isIndex: word >>> 31 === 1 });
    time += BigInt(duration);
    position += length;
  }
  return { timescale, references };
}
