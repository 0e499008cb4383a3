import { ByteReader } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import { withinLimit } from './limits';

/** A box whose contents are not parsed. */
export interface Box {
  readonly type: string;
  /** Where its header is in the bytes that it was found in. */
  readonly offset: number;
  /** A view of what follows its header. */
  readonly body: Uint8Array;
}

/** The size of a box's size and type. */
export const HEADER_BYTES: number = 8;
/** The same with a 64-bit size. */
export const LARGE_HEADER_BYTES: number = 16;

/** The `uuid` boxes of PIFF and Smooth Streaming, by the standard box that each is read as. */
const UUID_TYPES: Readonly<Record<string, string>> = {
  '8974dbce7be74c5184f97148f9882554': 'tenc',
  a2394f525a9b4f14a2446c427c648df4: 'senc',
  d08a4f1810f34a82b6c832d8aba183d3: 'pssh',
  '6d1d9b0542d544e680e2141daff757b2': 'tfxd',
};

/**
 * Lists the boxes that fill `bytes`. A box that does not fit throws `container-malformed`, unless `onDamage` is `stop`,
 * which suits places where writers are known to leave junk.
 */
export function listBoxes(bytes: Uint8Array, onDamage: 'throw' | 'stop' = 'throw'): Box[] {
  const reader = new ByteReader(bytes, 'a box header');
  const boxes: Box[] = [];
  // QuickTime may end a list with four zero bytes.
  while (reader.bytesLeft >= HEADER_BYTES) {
    const offset = reader.position;
    let size = reader.uint32() || bytes.length - offset;
    const type = reader.fourCc();
    if (size === 1 && reader.bytesLeft >= 8) size = reader.uint64();
    const bodySize = offset + size - reader.position;
    if (bodySize < 0 || bodySize > reader.bytesLeft) {
      if (onDamage === 'stop') break;
      throw malformed(`the ${printable(type)} box does not fit in the box that holds it`);
    }
    const body = reader.bytes(bodySize);
    const alias = type === 'uuid' && UUID_TYPES[hexOf(body.subarray(0, 16))];
    const box = alias ? { type: alias, offset, body: body.subarray(16) } : { type, offset, body };
    withinLimit(boxes.push(box), 'boxes in one box');
  }
  return boxes;
}

/** Finds the first box of a type, or follows a path of types down through plain containers. */
export function findBox(boxes: readonly Box[], type: string, ...below: string[]): Box | undefined {
  const box = boxes.find((candidate) => candidate.type === type);
  const [next, ...rest] = below;
  return box && next !== undefined ? findBox(listBoxes(box.body, 'stop'), next, ...rest) : box;
}

/** Returns `value`, or throws `container-malformed` saying that the named box is missing. */
export function required<T>(value: T | undefined, type: string): T {
  if (value === undefined) throw malformed(`the ${type} box is missing`);
  return value;
}

/** A reader at the start of a box's body. */
export function readerOf({ type, body }: Box): ByteReader {
  return new ByteReader(body, `the ${printable(type)} box`);
}

/** A reader of a full box, past its version and flags. */
export function fullBoxReader(box: Box): ByteReader {
  return readerOf(box).skip(4);
}

/** The version of a full box. */
export function versionOf(box: Box): number {
  return readerOf(box).uint8();
}

/** The flags of a full box. */
export function flagsOf(box: Box): number {
  return readerOf(box).skip(1).uint24();
}

/** Writes bytes as lower-case hexadecimal digits. */
export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Copies bytes. A view would keep the whole `moov` box alive, and take it along to another thread. */
export function detach(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

/** Makes a box type fit to show. */
export function printable(type: string): string {
  return type.replace(/[^ -~]/g, '?');
}
