import type { Chapter, MediaMetadata } from '@exoweb/common';
import { viewOf } from '../io/byte-reader';
import { MAX_ARTWORK_BYTES } from '../tags/artwork';
import { ArtworkChoice, type TypedPicture } from '../tags/artwork-choice';
import { chaptersField } from '../tags/chapters';
import { framesIn, type Id3Frame } from './frames';
import { decodeStrings, skipString } from './text';

type Field = 'title' | 'artist' | 'albumTitle';

const FIELDS: ReadonlyMap<string, Field> = new Map([
  ['TIT2', 'title'],
  ['TT2', 'title'],
  ['TPE1', 'artist'],
  ['TP1', 'artist'],
  ['TALB', 'albumTitle'],
  ['TAL', 'albumTitle'],
]);
/** A larger text frame is passed over. */
export const MAX_TEXT_BYTES: number = 16 * 1024;
const TOP_LEVEL: number = 0x02;
const UNSET_TIME: number = 0xffff_ffff;

/** The most that `id3Metadata` has a use for of a frame with this id: zero if it has none. */
export function usefulBytes(id: string): number {
  if (isPicture(id)) return MAX_ARTWORK_BYTES;
  return FIELDS.has(id) || id === 'CHAP' || id === 'CTOC' ? MAX_TEXT_BYTES : 0;
}

/** Whether frames with this id hold a picture. */
export function isPicture(id: string): boolean {
  return id === 'APIC' || id === 'PIC';
}

/** The title, artist, album, artwork and chapters in `frames`. It never throws, and sets only the fields it finds. */
export function id3Metadata(frames: readonly Id3Frame[]): MediaMetadata {
  const fields: Partial<Record<Field, string>> = {};
  const pictures = new ArtworkChoice();
  for (const frame of frames) {
    const field = FIELDS.get(frame.id);
    const value = field && readText(frame.content);
    if (field && value) fields[field] = value;
    if (isPicture(frame.id)) pictures.offer(readPicture(frame));
  }
  const { artwork } = pictures;
  return { ...fields, ...(artwork && { artwork }), ...chaptersField(readChapters(frames)) };
}

function readText(content: Uint8Array): string {
  if (content.length > MAX_TEXT_BYTES) return '';
  const values = decodeStrings(content[0], content.subarray(1)).map((value) => value.trim());
  return values.filter(Boolean).join(', ');
}

/** The picture in a frame for which `isPicture` holds. */
export function readPicture({ id, content }: Id3Frame): TypedPicture {
  // The type follows a MIME type, or in version 2.2 three letters, and comes before a description.
  const typeOffset = id === 'PIC' ? 4 : skipString(0, content, 1);
  return { type: content[typeOffset] ?? 0, bytes: content.subarray(skipString(content[0], content, typeOffset + 1)) };
}

/** The chapters that the top table of contents leads to, or all of them if it leads to none. */
function readChapters(frames: readonly Id3Frame[]): Chapter[] {
  const chapters: { id: string; chapter: Chapter }[] = [];
  const tables = new Map<string, readonly string[]>();
  const listed = new Set<string>();
  for (const { id: kind, content, version } of frames) {
    if (kind !== 'CHAP' && kind !== 'CTOC') continue;
    const offset = skipString(0, content, 0);
    const id = elementIds(content.subarray(0, offset))[0]!;
    const rest = content.subarray(offset);
    if (kind === 'CTOC') {
      tables.set(id, elementIds(rest.subarray(2)).slice(0, rest[1]));
      if ((rest[0] ?? 0) & TOP_LEVEL) listed.add(id);
    } else if (rest.length >= 16) {
      chapters.push({ id, chapter: readChapter(rest, version) });
    }
  }
  // A set visits what is added on the way, and visits nothing twice, so tables that list each other do no harm.
  for (const id of listed) for (const child of tables.get(id) ?? []) listed.add(child);
  // A table counts its entries in one byte, and some taggers let that overflow.
  const isFiltered = chapters.length < 256 && chapters.some(({ id }) => listed.has(id));
  return chapters.filter(({ id }) => !isFiltered || listed.has(id)).map(({ chapter }) => chapter);
}

function elementIds(bytes: Uint8Array): string[] {
  return decodeStrings(0, bytes.subarray(0, MAX_TEXT_BYTES));
}

/** Two times, two byte offsets, and then frames that describe the chapter. */
function readChapter(bytes: Uint8Array, version: number): Chapter {
  const view = viewOf(bytes);
  const endMs = view.getUint32(4);
  let title: string | undefined;
  for (const { id, content } of framesIn(bytes.subarray(16, MAX_TEXT_BYTES), { version, flags: 0 })) {
    if (id === 'TIT2') title = readText(content);
  }
  return { title, startMs: view.getUint32(0), endMs: endMs === UNSET_TIME ? undefined : endMs };
}
