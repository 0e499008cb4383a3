import type { MediaMetadata } from '@exoweb/common';
import { viewOf } from '../io/byte-reader';
import { hasMagic } from '../io/magic';
import { artworkOf } from '../tags/artwork';
import { findBox, listBoxes, type Box } from './boxes';

/** Which of an audio track's decoded frames are the recording, as iTunes states it. */
export interface GaplessInfo {
  readonly delayFrames: number;
  /** How many frames follow the delay. Zero if not known. */
  readonly frameCount: number;
}

/** What is read of a movie's tags. */
export interface Tags {
  readonly metadata: MediaMetadata;
  readonly gapless: GaplessInfo | undefined;
}

/** Each field's name for iTunes and QuickTime, as an `mdta` key, and for 3GPP. */
const FIELDS = {
  title: ['©nam', 'title', 'titl'],
  artist: ['©ART', 'artist', 'perf'],
  albumTitle: ['©alb', 'album', 'albm'],
} as const;
const UTF_16_DATA: number = 2;
/** Text is cut to this length. */
export const MAX_TEXT_BYTES: number = 4096;

/** Reads the tags among the children of `moov`. Damaged ones are left out. */
export function readTags(moovChildren: readonly Box[]): Tags {
  const userData = childrenOf(findBox(moovChildren, 'udta'));
  const items = [...userData, ...moovChildren].filter(({ type }) => type === 'meta').flatMap(listItems);
  const fields = Object.entries(FIELDS).map(([field, [apple, key, threeGpp]]) => [
    field,
    valueOf(findBox(items, apple)) ??
      valueOf(findBox(items, key)) ??
      quickTimeTextOf(findBox(userData, apple)) ??
      textOf(findBox(userData, threeGpp), 6),
  ]);
  const cover = findBox(childrenOf(findBox(items, 'covr') ?? findBox(items, 'artwork')), 'data');
  const artwork = cover && artworkOf(cover.body.subarray(8));
  const smpb = items.find((item) => item.type === '----' && textOf(findBox([item], '----', 'name'), 4) === 'iTunSMPB');
  return {
    metadata: Object.fromEntries([...fields, ['artwork', artwork]].filter(([, value]) => value)) as MediaMetadata,
    gapless: parseGapless(valueOf(smpb)),
  };
}

/** The text in a box from `offset` on, as `decodeText` reads it. */
export function textOf(box: Box | undefined, offset: number = 0): string | undefined {
  return box && decodeText(box.body.subarray(offset));
}

/** Decodes text up to any terminator, as UTF-16 if it has a byte order mark. `undefined` if there is none. */
export function decodeText(bytes: Uint8Array, encoding: string = 'utf-8'): string | undefined {
  if (hasMagic(bytes, '\xfe\xff')) encoding = 'utf-16be';
  if (hasMagic(bytes, '\xff\xfe')) encoding = 'utf-16le';
  return new TextDecoder(encoding).decode(bytes.subarray(0, MAX_TEXT_BYTES)).split('\0')[0] || undefined;
}

/** The boxes in a box from `offset` on, as far as they are sound. */
export function childrenOf(box: Box | undefined, offset: number = 0): Box[] {
  return box ? listBoxes(box.body.subarray(offset), 'stop') : [];
}

/** Lists the items of a `meta` box. One that is numbered has its key as its type. */
function listItems(meta: Box): Box[] {
  // ISO's meta box starts with a version and flags of zero. QuickTime's has none.
  const boxes = childrenOf(meta, hasMagic(meta.body, '\0\0\0\0') ? 4 : 0);
  const keys = childrenOf(findBox(boxes, 'keys'), 8);
  return childrenOf(findBox(boxes, 'ilst')).map((item) => {
    const number = [...item.type].reduce((sum, byte) => 256 * sum + byte.charCodeAt(0), 0);
    return { ...item, type: textOf(keys[number - 1])?.replace('com.apple.quicktime.', '') ?? item.type };
  });
}

function valueOf(item: Box | undefined): string | undefined {
  const body = findBox(childrenOf(item), 'data')?.body;
  return body && decodeText(body.subarray(8), body[3] === UTF_16_DATA ? 'utf-16be' : 'utf-8');
}

// A size and a language come first. A Macintosh language code goes with a Macintosh encoding.
function quickTimeTextOf(box: Box | undefined): string | undefined {
  if (!box || box.body.length < 4) return undefined;
  const view = viewOf(box.body);
  const bytes = box.body.subarray(4, 4 + view.getUint16(0));
  const text = decodeText(bytes);
  return (
    valueOf(box) ?? (view.getUint16(2) < 0x400 && text?.includes('\ufffd') ? decodeText(bytes, 'macintosh') : text)
  );
}

// The hexadecimal fields are: reserved, delay, padding, length.
function parseGapless(text: string | undefined): GaplessInfo | undefined {
  const [, delay, length] = /^\s*[\da-f]{8} ([\da-f]{8}) [\da-f]{8} ([\da-f]{16})/i.exec(text ?? '') ?? [];
  return delay && length ? { delayFrames: parseInt(delay, 16), frameCount: parseInt(length, 16) } : undefined;
}
