/** The length in bytes of the variable-size integer that starts with `firstByte`; 9 if that is zero. */
export function vintLength(firstByte: number): number {
  return Math.clz32(firstByte) - 23;
}

/** Reads a variable-size integer of `length` bytes without its length marker. It is exact up to 2^53. */
export function readVint(bytes: Uint8Array, offset: number, length: number): number {
  let value = bytes[offset]! & (0xff >> length);
  for (let i = 1; i < length; i++) value = value * 256 + bytes[offset + i]!;
  return value;
}
