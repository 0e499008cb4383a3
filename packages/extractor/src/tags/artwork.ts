import type { MediaMetadata } from '@exoweb/common';
import { hasMagic } from '../io/magic';

/** A picture stored in the media. */
export type Artwork = NonNullable<MediaMetadata['artwork']>;

/** A larger picture is passed over. */
export const MAX_ARTWORK_BYTES: number = 16 * 1024 * 1024;

const SIGNATURES: readonly (readonly [mimeType: string, offset: number, magic: string])[] = [
  ['image/jpeg', 0, '\xff\xd8\xff'],
  ['image/png', 0, '\x89PNG\r\n\x1a\n'],
  ['image/gif', 0, 'GIF8'],
  ['image/bmp', 0, 'BM'],
  ['image/webp', 8, 'WEBPVP8'],
  ['image/avif', 4, 'ftypavif'],
];

/**
 * A copy of a picture with the MIME type that its bytes show, as the stated one is often wrong and is not to be
 * trusted. `undefined` if it is too large or not a raster image.
 */
export function artworkOf(bytes: Uint8Array): Artwork | undefined {
  const mimeType = SIGNATURES.find(([, offset, magic]) => hasMagic(bytes, magic, offset))?.[0];
  return mimeType && bytes.length <= MAX_ARTWORK_BYTES ? { data: new Uint8Array(bytes), mimeType } : undefined;
}
