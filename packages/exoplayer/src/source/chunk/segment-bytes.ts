import { PlaybackError } from '@exoweb/common';
import { describeUri, type DataReader } from '@exoweb/datasource';

/** Enough to tell an error page from media. */
const HEAD_BYTES: number = 16;
const MAX_WHOLE_BYTES: number = 16 * 1024 * 1024;

/** Reads the first few bytes of a resource, and throws `container-unsupported` if they are an error page, or none. */
export async function readHead(reader: DataReader, name: string, isText: boolean = false): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for (let total = 0, bytes; total < HEAD_BYTES && (bytes = await reader.read()); total += bytes.length) {
    pieces.push(bytes);
  }
  const head = joinPieces(pieces);
  const fault = diagnose(head, isText);
  if (!fault) return head;
  const { uri } = reader;
  throw new PlaybackError('container-unsupported', `the ${name} ${describeUri(uri)} ${fault}`, { uri });
}

/**
 * Reads a resource that is needed whole, such as an initialization segment. `name` is for errors: it throws for one that
 * is over 16 MiB, is an error page, or is empty and not text.
 */
export async function readWhole(reader: DataReader, name: string, isText: boolean = false): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let total = 0;
  for (let bytes: Uint8Array | undefined = await readHead(reader, name, isText); bytes; bytes = await reader.read()) {
    pieces.push(bytes);
    if ((total += bytes.length) <= MAX_WHOLE_BYTES) continue;
    const { uri } = reader;
    const description = `the ${name} ${describeUri(uri)} is over ${MAX_WHOLE_BYTES} bytes`;
    throw new PlaybackError('container-malformed', description, { uri });
  }
  // A view would keep the whole of a larger buffer alive in a cache.
  return pieces.length === 1 ? pieces[0]!.slice() : joinPieces(pieces);
}

function diagnose(head: Uint8Array, isText: boolean): string | undefined {
  if (head.length === 0) return isText ? undefined : 'is empty';
  const text = new TextDecoder().decode(head.subarray(0, 256));
  const page = isText ? /^\s*<(?:!doctype html|html)/i : /^\s*<[!?a-z][ -~]{3}/i;
  if (page.test(text)) return 'is an HTML or XML page; the server may be reporting an error';
  return /^\s*\{\s*"/.test(text) ? 'is JSON; the server may be reporting an error' : undefined;
}

/** Pieces as one run of bytes. A lone piece is not copied. */
export function joinPieces(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0]!;
  const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
