import type { InputWindow } from './input-window';

/** Parsing that pauses, by yielding, whenever it needs bytes that have yet to be pushed. */
export type Waiting<T> = Generator<undefined, T, undefined>;

/** Reads `size` bytes, or as many as there are before the input's end. */
export function* readUpTo(input: InputWindow, position: number, size: number): Waiting<Uint8Array> {
  while (position < input.length) {
    const bytes = input.read(position, Math.min(size, input.length - position));
    if (bytes) return bytes;
    yield;
  }
  return new Uint8Array();
}

/** Whether `bytes` has this ASCII text at `offset`. */
export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}
