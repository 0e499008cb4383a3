/** The zero-separated strings of a frame, in one of ID3's four encodings. An unknown encoding gives none. */
export function decodeStrings(encoding: number | undefined, bytes: Uint8Array): string[] {
  if (encoding === 0) return new TextDecoder('windows-1252').decode(bytes).split('\0');
  if (encoding === 3) return new TextDecoder().decode(bytes).split('\0');
  if (encoding !== 1 && encoding !== 2) return [];
  // Each string may have a byte order mark of its own. Taggers that leave it out are those of little-endian systems.
  let isBigEndian = encoding === 2;
  let text = '';
  for (let i = 0; i + 1 < bytes.length; i += 2) {
    const unit = isBigEndian ? (bytes[i]! << 8) | bytes[i + 1]! : (bytes[i + 1]! << 8) | bytes[i]!;
    if (unit === 0xfffe) isBigEndian = !isBigEndian;
    else if (unit !== 0xfeff) text += String.fromCharCode(unit);
  }
  return text.split('\0');
}

/** The offset after the terminator of the string at `offset`, or the length of `bytes` if it has none. */
export function skipString(encoding: number | undefined, bytes: Uint8Array, offset: number): number {
  const width = encoding === 1 || encoding === 2 ? 2 : 1;
  for (let i = offset; i + width <= bytes.length; i += width) {
    if (bytes[i] === 0 && bytes[i + width - 1] === 0) return i + width;
  }
  return bytes.length;
}
