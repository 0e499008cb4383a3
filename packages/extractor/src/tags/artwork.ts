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

/** A picture with its type, as ID3 and FLAC number them. */
export interface TypedPicture {
  readonly type: number;
  readonly bytes: Uint8Array;
}

const FRONT_COVER: number = 3;
// After the front cover comes "other", which many taggers use for it. The two kinds of file icon come last.
const RANKS: readonly number[] = [2, 0, 0, 3];

/** Keeps the best of the pictures that it is offered: the first front cover, if there is one. */
export class ArtworkChoice {
  #artwork: Artwork | undefined;
  #rank: number = -1;

  get artwork(): Artwork | undefined {
    return this.#artwork;
  }

  /** Whether no other picture is worth reading. */
  get isFinal(): boolean {
    return this.#rank === RANKS[FRONT_COVER];
  }

  offer(picture: TypedPicture | undefined): void {
    if (!picture) return;
    const rank = RANKS[picture.type] ?? 1;
    const artwork = rank > this.#rank && artworkOf(picture.bytes);
    if (artwork) [this.#artwork, this.#rank] = [artwork, rank];
  }
}
