/** Bytes, or a four-character code. */
export type Part = ArrayLike<number> | string;

/** Puts parts end to end. */
export function concat(...parts: readonly Part[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let position = 0;
  for (const part of parts) {
    bytes.set(typeof part === 'string' ? new TextEncoder().encode(part) : part, position);
    position += part.length;
  }
  return bytes;
}

/** An MP4 box. The version and flags of one that has them are its first part. */
export function box(type: string, ...parts: readonly Part[]): Uint8Array {
  const body = concat(...parts);
  return concat(uint32(8 + body.length), type, body);
}

/** Big-endian. */
export function uint16(value: number): number[] {
  return [(value >>> 8) & 0xff, value & 0xff];
}

/** Big-endian. */
export function uint32(value: number): number[] {
  return [...uint16(value >>> 16), ...uint16(value)];
}

/** Fields that are reserved, or of no use here. */
export function zeros(count: number): Uint8Array {
  return new Uint8Array(count);
}

/** Takes pairs of hexadecimal digits. */
export function hexToBytes(digits: string): Uint8Array {
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
