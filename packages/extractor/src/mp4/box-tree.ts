// The one place that uses mp4box. See "The box tree" in the README.
// The build keeps mp4box's parsers for just the box types that are quoted in this file.

import { BoxParser, type MultiBufferStream } from 'mp4box/simple';
import { ByteReader } from '../io/byte-reader';
import { listBoxes, readerOf, type Box } from './boxes';
import { withinLimit } from './limits';

type Registry = typeof BoxParser.box;

/** A box as mp4box parsed it. A child that the file lacks is `undefined`, whatever mp4box's types say. */
export type Parsed<Type extends keyof Registry> = InstanceType<Registry[Type]>;

/** A parsed box, and the way to the boxes in it that were left unparsed. */
export interface BoxTree<Root> {
  readonly root: Root;
  /** Lists all the children of a container in this tree. */
  childrenOf(container: { readonly start?: number; readonly hdr_size?: number; readonly size: number }): Box[];
}

/** The children that mp4box parses, by parent. This also bounds the depth of the tree. */
const PARSED_CHILDREN: Readonly<Record<string, readonly string[]>> = {
  moov: ['mvhd', 'trak', 'mvex'],
  mvex: [],
  trak: ['tkhd', 'mdia'],
  mdia: ['mdhd', 'minf'],
  minf: ['stbl'],
  stbl: [],
  moof: ['traf'],
  traf: ['tfhd', 'trun'],
};

/** The size of the fields after the flags, in version 0 and in version 1. */
const FIELD_BYTES: Readonly<Record<string, readonly [number, number]>> = {
  mvhd: [96, 108],
  tkhd: [80, 92],
  mdhd: [20, 32],
};

/** Parses the body of a top-level box. Throws `container-malformed` if a size or count in it does not fit. */
export function parseBoxTree<Type extends 'moov' | 'moof' | 'sidx'>(
  type: Type,
  body: Uint8Array,
): BoxTree<Parsed<Type>> {
  const checkedOffsets = new Set<number>();
  if (type !== 'sidx') checkChildren(type, body, body.byteOffset, checkedOffsets);
  const root = new BoxParser.box[type](body.length);
  root.start = 0;
  root.hdr_size = 0;
  root.parse(streamOf(body, type, checkedOffsets));
  return {
    root: root as Parsed<Type>,
    childrenOf: ({ start = 0, hdr_size = 0, size }) => listBoxes(body.subarray(start + hdr_size, start + size)),
  };
}

// mp4box answers damage by logging it and going on, so it is shown only boxes that are known to hold what they declare.
function checkChildren(type: string, body: Uint8Array, origin: number, checkedOffsets: Set<number>): void {
  for (const child of listBoxes(body)) {
    if (!PARSED_CHILDREN[type]!.includes(child.type)) continue;
    if (child.type in PARSED_CHILDREN) checkChildren(child.type, child.body, origin, checkedOffsets);
    else checkFields(child);
    withinLimit(checkedOffsets.add(body.byteOffset - origin + child.offset).size, 'boxes in one box');
  }
}

function checkFields(box: Box): void {
  const reader = readerOf(box);
  const version = reader.uint8();
  const flags = reader.uint24();
  const words = (...bits: number[]): number => 4 * bits.filter((bit) => flags & bit).length;
  if (box.type === 'trun') {
    const sampleCount = withinLimit(reader.uint32(), 'samples in a fragment');
    reader.skip(words(0x1, 0x4) + sampleCount * words(0x100, 0x200, 0x400, 0x800));
  } else if (box.type === 'tfhd') {
    reader.skip(4 + 2 * words(0x1) + words(0x2, 0x8, 0x10, 0x20));
  } else {
    reader.skip(FIELD_BYTES[box.type]![version === 1 ? 1 : 0]);
  }
}

// mp4box's own stream copies its input, and then the body of each box. This one has just the methods that the parsers
// above call, and returns views.
function streamOf(bytes: Uint8Array, type: string, checkedOffsets: ReadonlySet<number>): MultiBufferStream {
  const reader = new ByteReader(bytes, `the ${type} box`);
  const stream = {
    getPosition: (): number => reader.position,
    getEndPosition: (): number => bytes.length,
    seek: (position: number): void => void (reader.position = position),
    readUint8: (): number => reader.uint8(),
    readUint16: (): number => reader.uint16(),
    readUint24: (): number => reader.uint24(),
    readUint32: (): number => reader.uint32(),
    readUint64: (): number => reader.uint64(),
    readInt16: (): number => reader.int16(),
    readInt32: (): number => reader.int32(),
    readUint8Array: (length: number): Uint8Array => reader.bytes(length),
    readUint32Array: (length: number): Uint32Array => Uint32Array.from({ length }, () => reader.uint32()),
    readInt32Array: (length: number): Int32Array => Int32Array.from({ length }, () => reader.int32()),
    // Box types are the only strings read. Every unchecked box passes as free space.
    readString(): string {
      const isChecked = checkedOffsets.has(reader.position - 4);
      const boxType = reader.fourCc();
      return isChecked ? boxType : 'free';
    },
  };
  return stream as unknown as MultiBufferStream;
}
