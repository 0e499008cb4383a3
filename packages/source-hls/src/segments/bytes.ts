/** Gives the next bytes, which are never empty, or `undefined` at the end. */
export type ByteStream = () => Promise<Uint8Array | undefined>;

/** A lone piece is not copied. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0]!;
  const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** Reads to the end, or until it has more than `maxBytes`. The result is no view of a larger buffer. */
export async function readUpTo(read: ByteStream, maxBytes: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [new Uint8Array()];
  for (let total = 0, bytes; total <= maxBytes && (bytes = await read()); total += bytes.length) pieces.push(bytes);
  return joinBytes(pieces);
}
