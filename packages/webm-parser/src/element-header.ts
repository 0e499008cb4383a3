import { EbmlError } from './ebml-error';
import { readVint, vintLength } from './vint';

/** An element's id and where it lies in the input. */
export interface ElementHeader {
  /** The id as specifications write it, with its length marker: `0x1f43b675` for a Cluster. */
  readonly id: number;
  /** The offset of the element's first byte. */
  readonly position: number;
  /** The offset of the element's data. */
  readonly dataPosition: number;
  /** The length of the data, or `undefined` if the writer did not know it. */
  readonly size: number | undefined;
}

export const MAX_ID_BYTES: number = 4;
export const MAX_SIZE_BYTES: number = 8;

/** Reads the header at `offset`, which is at `position` in the input. Gives `undefined` if `bytes` ends within it. */
export function readElementHeader(bytes: Uint8Array, offset: number, position: number): ElementHeader | undefined {
  if (offset >= bytes.length) return undefined;
  const idLength = vintLength(bytes[offset]!);
  if (idLength > MAX_ID_BYTES) throw new EbmlError('invalid-header', 'an element id is longer than 4 bytes');
  const sizeOffset = offset + idLength;
  if (sizeOffset >= bytes.length) return undefined;
  const sizeLength = vintLength(bytes[sizeOffset]!);
  if (sizeLength > MAX_SIZE_BYTES) throw new EbmlError('invalid-header', 'an element size is longer than 8 bytes');
  if (sizeOffset + sizeLength > bytes.length) return undefined;

  const size = isUnknownSize(bytes, sizeOffset, sizeLength) ? undefined : readVint(bytes, sizeOffset, sizeLength);
  if (size !== undefined && size > Number.MAX_SAFE_INTEGER) {
    throw new EbmlError('invalid-header', 'an element size is above 2^53');
  }
  return { id: readId(bytes, offset, idLength), position, dataPosition: position + idLength + sizeLength, size };
}

/** Reads an id of `length` bytes, keeping its length marker. */
export function readId(bytes: Uint8Array, offset: number, length: number): number {
  let id = 0;
  for (let i = 0; i < length; i++) id = (id << 8) | bytes[offset + i]!;
  return id;
}

/** Names an element in a message. */
export function describeElement(id: number): string {
  return `element 0x${id.toString(16)}`;
}

function isUnknownSize(bytes: Uint8Array, offset: number, length: number): boolean {
  if (bytes[offset] !== 0x1ff >> length) return false;
  for (let i = 1; i < length; i++) if (bytes[offset + i] !== 0xff) return false;
  return true;
}
