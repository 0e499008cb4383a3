import { ByteReader } from '../io/byte-reader';
import type { InputWindow } from '../io/input-window';
import { HEADER_BYTES, LARGE_HEADER_BYTES, printable } from './boxes';
import { LIMITS, withinLimit } from './limits';

/** A box at the top level of the file. */
export interface TopLevelBox {
  readonly type: string;
  readonly position: number;
  /** Infinity for a box that runs to the end of an input of unknown length. */
  readonly end: number;
  /** All of a `moov`, `moof`, `sidx` or `emsg` box. Empty for the others, which are not read. */
  readonly bytes: Uint8Array;
  /** The same without the header. */
  readonly body: Uint8Array;
}

/** Why there is no box: the input ends there, ends too soon after, or holds something else. */
export type NoBox = 'end' | 'truncated' | 'junk';

const SMALL_BOX: keyof typeof LIMITS = 'bytes in a moof, sidx, mfra or emsg box';
const SIZE_LIMITS: Readonly<Record<string, keyof typeof LIMITS>> = {
  moov: 'bytes in a moov box',
  moof: SMALL_BOX,
  sidx: SMALL_BOX,
  emsg: SMALL_BOX,
};
const UNREAD: Uint8Array = new Uint8Array();

/** Reads the box at `position`. Returns `undefined` if that takes more input. */
export function readTopLevelBox(input: InputWindow, position: number): TopLevelBox | NoBox | undefined {
  const bytesLeft = input.length - position;
  if (!(bytesLeft > 0)) return 'end';
  if (bytesLeft < HEADER_BYTES) return 'truncated';
  const header = input.read(position, HEADER_BYTES);
  if (!header) return undefined;
  const reader = new ByteReader(header, 'a box header');
  let size = reader.uint32() || bytesLeft;
  const type = reader.fourCc();
  if (printable(type) !== type) return 'junk';
  const headerSize = size === 1 ? LARGE_HEADER_BYTES : HEADER_BYTES;
  if (size === 1) {
    if (bytesLeft < headerSize) return 'truncated';
    const largeHeader = input.read(position, headerSize);
    if (!largeHeader) return undefined;
    size = new ByteReader(largeHeader, 'a box header').skip(HEADER_BYTES).uint64();
    if (!Number.isSafeInteger(position + size)) return 'junk';
  }
  if (size < headerSize) return 'junk';

  const limit = SIZE_LIMITS[type];
  if (!limit) return { type, position, end: position + size, bytes: UNREAD, body: UNREAD };
  if (size > bytesLeft) return 'truncated';
  // A box that runs to an unknown end is gathered until the input ends, or it passes the limit.
  const bytes = input.read(position, size === Infinity ? LIMITS[limit] + 1 : withinLimit(size, limit));
  if (!bytes) return undefined;
  withinLimit(size, limit);
  return { type, position, end: position + size, bytes, body: bytes.subarray(headerSize) };
}
