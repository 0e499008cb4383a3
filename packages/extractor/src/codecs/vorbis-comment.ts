import type { Chapter, MediaMetadata } from '@exoweb/common';
import { viewOf } from '../io/byte-reader';
import { ArtworkChoice } from '../tags/artwork-choice';
import { chaptersField } from '../tags/chapters';
import { readFlacPicture } from './flac-picture';

type Field = 'title' | 'artist' | 'albumTitle';

const FIELDS: ReadonlyMap<string, Field> = new Map([
  ['TITLE', 'title'],
  ['ARTIST', 'artist'],
  ['ALBUM', 'albumTitle'],
]);
const PICTURE: string = 'METADATA_BLOCK_PICTURE';
const MAX_TEXT_BYTES: number = 4096;
const MAX_COMMENTS: number = 10_000;
const BASE_64: string = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/**
 * Reads the tags of Vorbis, Opus and FLAC, starting at the length of the vendor string. It stops quietly at damage or
 * where `bytes` is cut short. The values of a repeated field are joined with commas.
 */
export function readVorbisComments(bytes: Uint8Array): MediaMetadata {
  const decoder = new TextDecoder();
  const fields: Partial<Record<Field, string>> = {};
  const pictures = new ArtworkChoice();
  const chapterFields = new Map<string, string>();
  for (const comment of commentsIn(bytes)) {
    const [, stated = '', value] = /^([^=]*)=(.*)/s.exec(decoder.decode(comment.subarray(0, MAX_TEXT_BYTES))) ?? [];
    if (!value) continue;
    const name = stated.toUpperCase();
    if (name === PICTURE && !pictures.isFinal) {
      pictures.offer(readFlacPicture(decodeBase64(comment.subarray(PICTURE.length + 1))));
    }
    if (name.startsWith('CHAPTER')) chapterFields.set(name, value);
    const field = FIELDS.get(name);
    if (!field) continue;
    const known = fields[field];
    if (known === undefined) fields[field] = value;
    else if (known !== value && known.length < MAX_TEXT_BYTES) fields[field] = `${known}, ${value}`;
  }
  const { artwork } = pictures;
  return { ...fields, ...(artwork && { artwork }), ...chaptersField(readChapters(chapterFields)) };
}

function* commentsIn(bytes: Uint8Array): Generator<Uint8Array, void> {
  const view = viewOf(bytes);
  const lengthAt = (offset: number): number => (offset + 4 <= bytes.length ? view.getUint32(offset, true) : Infinity);
  let offset = 4 + lengthAt(0);
  const count = Math.min(lengthAt(offset), MAX_COMMENTS);
  offset += 4;
  for (let i = 0; i < count; i++) {
    const start = offset + 4;
    offset = start + lengthAt(offset);
    if (offset > bytes.length) return;
    yield bytes.subarray(start, offset);
  }
}

/** `CHAPTER001=00:01:02.500` starts a chapter, and `CHAPTER001NAME` names it. */
function readChapters(fields: ReadonlyMap<string, string>): Chapter[] {
  return [...fields].flatMap(([name, value]): Chapter[] => {
    const time = /^CHAPTER\d+$/.test(name) && /^(\d{1,4}):(\d\d?):(\d\d?(?:\.\d+)?)$/.exec(value.trim());
    if (!time) return [];
    const seconds = Number(time[1]) * 3600 + Number(time[2]) * 60 + Number(time[3]);
    return [{ title: fields.get(`${name}NAME`), startMs: Math.round(seconds * 1000) }];
  });
}

/** Passes over padding, line breaks and whatever else is not a digit. */
function decodeBase64(text: Uint8Array): Uint8Array {
  const digits = Int8Array.from({ length: 256 }, (_, code) => BASE_64.indexOf(String.fromCharCode(code)));
  const bytes = new Uint8Array(Math.ceil(text.length * 0.75));
  let [length, bits, bitCount] = [0, 0, 0];
  for (const code of text) {
    const digit = digits[code]!;
    if (digit < 0) continue;
    bits = (bits << 6) | digit;
    bitCount += 6;
    if (bitCount >= 8) bytes[length++] = bits >> (bitCount -= 8);
  }
  return bytes.subarray(0, length);
}
