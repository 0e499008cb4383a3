import type { MediaMetadata } from '@exoweb/common';
import { hasMagic } from '../io/magic';
import { decodeStrings } from './text';

/** The size of an ID3v1 tag, which ends a file. */
export const ID3V1_BYTES: number = 128;

const FIELDS: readonly ('title' | 'artist' | 'albumTitle')[] = ['title', 'artist', 'albumTitle'];
const FIELD_BYTES: number = 30;

/** The fields that are set in an ID3v1 tag, or none if `bytes` is not one. */
export function readId3v1(bytes: Uint8Array): MediaMetadata {
  const metadata: Partial<Record<(typeof FIELDS)[number], string>> = {};
  if (bytes.length !== ID3V1_BYTES || !hasMagic(bytes, 'TAG')) return metadata;
  FIELDS.forEach((field, i) => {
    const offset = 3 + i * FIELD_BYTES;
    const value = decodeStrings(0, bytes.subarray(offset, offset + FIELD_BYTES))[0]!.trim();
    if (value) metadata[field] = value;
  });
  return metadata;
}
