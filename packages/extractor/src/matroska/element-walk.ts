import { EbmlError, readElementHeader, type ElementHeader } from '@exoweb/webm-parser';
import type { InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';

/** An element whose size is known. */
export interface SizedElement extends ElementHeader {
  readonly size: number;
  readonly end: number;
}

/** The longest id and the longest size. */
export const MAX_HEADER_BYTES: number = 12;

/** The header at `position`, for reading by offset. `undefined` if there is none, or its size is unknown. */
export function* readElementAt(input: InputWindow, position: number): Waiting<SizedElement | undefined> {
  return elementIn(yield* readUpTo(input, position, MAX_HEADER_BYTES), position);
}

/** The header that `bytes`, which are at `position`, start with. */
export function elementIn(bytes: Uint8Array, position: number): SizedElement | undefined {
  const header = unlessDamaged(() => readElementHeader(bytes, 0, position));
  return header?.size === undefined
    ? undefined
    : { ...header, size: header.size, end: header.dataPosition + header.size };
}

/** The data of an element, or `undefined` if it is over `maxBytes` or cut short. */
export function* readData(
  input: InputWindow,
  element: SizedElement,
  maxBytes: number,
): Waiting<Uint8Array | undefined> {
  if (element.size > maxBytes || element.end > input.length) return undefined;
  const data = yield* readUpTo(input, element.dataPosition, element.size);
  return data.length === element.size ? data : undefined;
}

/** Returns what `read` returns, or `undefined` if it finds damage. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof EbmlError) return undefined;
    throw error;
  }
}
