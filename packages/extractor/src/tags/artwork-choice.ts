import { artworkOf, type Artwork } from './artwork';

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
