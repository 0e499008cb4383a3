/** The size of an ID3v2 tag's header. */
export const ID3_HEADER_BYTES: number = 10;

/**
 * The whole length, with header and footer, of the ID3v2 tag at `offset`. It is zero if no tag starts there, and
 * `undefined` if `bytes` ends too soon to tell. Another tag may follow.
 */
export function id3TagLength(bytes: Uint8Array, offset: number = 0): number | undefined {
  const header = bytes.subarray(offset, offset + ID3_HEADER_BYTES);
  if (header.subarray(0, 3).some((byte, i) => byte !== 'ID3'.charCodeAt(i))) return 0;
  if (header.length < ID3_HEADER_BYTES) return undefined;
  const size = readSyncsafe(header.subarray(6));
  if (size === undefined || header[3] === 0xff || header[4] === 0xff) return 0;
  const hasFooter = header[3]! >= 4 && (header[5]! & 0x10) !== 0;
  return size + ID3_HEADER_BYTES * (hasFooter ? 2 : 1);
}

/** An integer of seven bits to the byte, or `undefined` if a byte has its top bit set. */
export function readSyncsafe(bytes: Uint8Array): number | undefined {
  return bytes.some((byte) => byte >= 0x80) ? undefined : bytes.reduce((value, byte) => value * 0x80 + byte, 0);
}
