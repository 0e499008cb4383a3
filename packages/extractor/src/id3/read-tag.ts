import type { MediaMetadata } from '@exoweb/common';
import type { InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import { resynchronise, TagBody } from './tag-body';
import { ID3_HEADER_BYTES, id3TagLength, readSyncsafe } from './tag-length';
import { decodeStrings } from './text';

/** What is read of the ID3v2 tags at one place. */
export interface Id3Tags {
  /** The offset after the last of them. */
  readonly end: number;
  readonly metadata: MediaMetadata;
  /** The text of the comment in which iTunes states the encoder's delay and padding. */
  readonly iTunSmpb: string | undefined;
}

type Field = 'title' | 'artist' | 'albumTitle' | 'iTunSmpb';
type Fields = Partial<Record<Field, string>>;

const FIELDS: ReadonlyMap<string, Field> = new Map([
  ['TIT2', 'title'],
  ['TT2', 'title'],
  ['TPE1', 'artist'],
  ['TP1', 'artist'],
  ['TALB', 'albumTitle'],
  ['TAL', 'albumTitle'],
  ['COMM', 'iTunSmpb'],
  ['COM', 'iTunSmpb'],
]);
/** A larger frame is passed over unread. */
const MAX_FRAME_BYTES: number = 16 * 1024;

/** Reads the tags, of versions 2.2 to 2.4, that start at `position`, if any do. Damaged frames are left out. */
export function* readId3Tags(input: InputWindow, position: number): Waiting<Id3Tags> {
  let fields: Fields = {};
  for (;;) {
    const header = yield* readUpTo(input, position, ID3_HEADER_BYTES);
    const length = id3TagLength(header);
    if (!length) break;
    const [version, flags] = [header[3]!, header[5]!];
    const range = { start: position + ID3_HEADER_BYTES, end: position + length };
    // Version 2.4 unsynchronises frame by frame.
    const body = new TagBody(input, range, version < 4 && (flags & 0x80) !== 0);
    if (version >= 2 && version <= 4) fields = { ...fields, ...(yield* readFrames(body, version, flags)) };
    position = range.end;
  }
  const { iTunSmpb, ...metadata } = fields;
  return { end: position, metadata, iTunSmpb };
}

function* readFrames(body: TagBody, version: number, tagFlags: number): Waiting<Fields> {
  const fields: Fields = {};
  if (tagFlags & 0x40) {
    // In version 2.2 this flag means a compression that was never defined. Later it means an extended header.
    if (version === 2) return fields;
    const size = readSize(yield* body.take(4), version);
    yield* body.skip(version === 3 ? size : Math.max(0, size - 4));
  }
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  for (;;) {
    const header = yield* body.take(headerBytes);
    const id = String.fromCharCode(...header.subarray(0, idBytes));
    if (header.length < headerBytes || !/^[A-Z\d]{3}[A-Z\d \0]?$/.test(id)) return fields;
    const size = readSize(header.subarray(idBytes, 2 * idBytes), version);
    const field = FIELDS.get(id);
    if (!field || size > MAX_FRAME_BYTES) {
      yield* body.skip(size);
      continue;
    }
    const stored = yield* body.take(size);
    const content = stored.length === size && unwrap(stored, version, header[9] ?? 0, tagFlags);
    const value = content && (field === 'iTunSmpb' ? readITunSmpb(content) : readText(content));
    if (value) fields[field] = value;
  }
}

/** Version 2.4 has syncsafe sizes, but some taggers write plain ones there too. */
function readSize(bytes: Uint8Array, version: number): number {
  return (version === 4 ? readSyncsafe(bytes) : undefined) ?? bytes.reduce((value, byte) => value * 256 + byte, 0);
}

/** A frame's content, without the group and length that flags add. `undefined` if it is compressed or encrypted. */
function unwrap(stored: Uint8Array, version: number, flags: number, tagFlags: number): Uint8Array | undefined {
  if (version < 4) return flags & 0xc0 ? undefined : stored.subarray(flags & 0x20 ? 1 : 0);
  if (flags & 0x0c) return undefined;
  const bytes = flags & 0x02 || tagFlags & 0x80 ? resynchronise(stored) : stored;
  return bytes.subarray((flags & 0x40 ? 1 : 0) + (flags & 0x01 ? 4 : 0));
}

function readText(content: Uint8Array): string {
  const values = decodeStrings(content[0], content.subarray(1)).map((value) => value.trim());
  return values.filter(Boolean).join(', ');
}

function readITunSmpb(content: Uint8Array): string | undefined {
  // A comment has a language of three letters, a description and a text.
  const [description, text] = decodeStrings(content[0], content.subarray(4));
  return description === 'iTunSMPB' ? text : undefined;
}
