import type { MediaMetadata } from '@exoweb/common';
import { viewOf } from '../io/byte-reader';

type Field = 'title' | 'artist' | 'albumTitle';

const FIELDS: ReadonlyMap<string, Field> = new Map([
  ['TITLE', 'title'],
  ['ARTIST', 'artist'],
  ['ALBUM', 'albumTitle'],
]);
const MAX_TEXT_BYTES: number = 4096;
const MAX_COMMENTS: number = 10_000;

/**
 * Reads the tags of Vorbis, Opus and FLAC, starting at the length of the vendor string. It stops quietly at damage or
 * where `bytes` is cut short. The values of a repeated field are joined with commas.
 */
export function readVorbisComments(bytes: Uint8Array): MediaMetadata {
  const view = viewOf(bytes);
  const lengthAt = (offset: number): number => (offset + 4 <= bytes.length ? view.getUint32(offset, true) : Infinity);
  const decoder = new TextDecoder();
  const metadata: Partial<Record<Field, string>> = {};
  let offset = 4 + lengthAt(0);
  const count = Math.min(lengthAt(offset), MAX_COMMENTS);
  offset += 4;
  for (let i = 0; i < count; i++) {
    const start = offset + 4;
    offset = start + lengthAt(offset);
    if (offset > bytes.length) break;
    const text = decoder.decode(bytes.subarray(start, Math.min(offset, start + MAX_TEXT_BYTES)));
    const [, name = '', value] = /^([^=]*)=(.*)/s.exec(text) ?? [];
    const field = FIELDS.get(name.toUpperCase());
    if (!field || !value) continue;
    const known = metadata[field];
    if (known === undefined) metadata[field] = value;
    else if (known !== value && known.length < MAX_TEXT_BYTES) metadata[field] = `${known}, ${value}`;
  }
  return metadata;
}
