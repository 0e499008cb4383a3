import type { MediaMetadata } from '@exoweb/common';
import { findBox, listBoxes, type Box } from './boxes';

/** Which of an audio track's decoded frames are the recording, as iTunes states it. */
export interface GaplessInfo {
  readonly delayFrames: number;
  /** How many frames follow the delay. Zero if not known. */
  readonly frameCount: number;
}

/** What is read of a movie's iTunes-style tags. */
export interface Tags {
  readonly metadata: MediaMetadata;
  readonly gapless: GaplessInfo | undefined;
}

const FIELDS = { title: '©nam', artist: '©ART', albumTitle: '©alb' } as const;
const MAX_TEXT_BYTES: number = 4096;

/** Reads the tags among the children of `moov`. Damaged ones are left out. */
export function readTags(moovChildren: readonly Box[]): Tags {
  const items = listItems(findBox(moovChildren, 'udta', 'meta') ?? findBox(moovChildren, 'meta'));
  const fields = Object.entries(FIELDS).map(([field, type]) => [field, valueOf(findBox(items, type))] as const);
  const smpb = items.find((item) => item.type === '----' && textOf(findBox([item], '----', 'name'), 4) === 'iTunSMPB');
  return { metadata: Object.fromEntries(fields.filter(([, value]) => value)), gapless: parseGapless(valueOf(smpb)) };
}

/** The UTF-8 text in a box from `offset` on, up to any terminator. `undefined` if there is none. */
export function textOf(box: Box | undefined, offset: number = 0): string | undefined {
  const bytes = box?.body.subarray(offset, offset + MAX_TEXT_BYTES);
  return (bytes && new TextDecoder().decode(bytes).split('\0')[0]) || undefined;
}

function listItems(meta: Box | undefined): Box[] {
  if (!meta) return [];
  // ISO's meta box starts with a version and flags of zero. QuickTime's has none.
  const isFullBox = meta.body.subarray(0, 4).every((byte) => byte === 0);
  const ilst = findBox(listBoxes(meta.body.subarray(isFullBox ? 4 : 0), 'stop'), 'ilst');
  return ilst ? listBoxes(ilst.body, 'stop') : [];
}

function valueOf(item: Box | undefined): string | undefined {
  return item && textOf(findBox(listBoxes(item.body, 'stop'), 'data'), 8);
}

// The hexadecimal fields are: reserved, delay, padding, length.
function parseGapless(text: string | undefined): GaplessInfo | undefined {
  const [, delay, length] = /^\s*[\da-f]{8} ([\da-f]{8}) [\da-f]{8} ([\da-f]{16})/i.exec(text ?? '') ?? [];
  return delay && length ? { delayFrames: parseInt(delay, 16), frameCount: parseInt(length, 16) } : undefined;
}
