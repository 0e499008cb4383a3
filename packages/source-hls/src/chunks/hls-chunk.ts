import type { Chunk, ChunkContext } from '@exoweb/exoplayer/streaming';
import type { Span } from '../timestamps/sample-timer';
import type { PlacedPlaylist } from '../tracker/tracker';
import { endsAtSwitchPoint, findListed, listFollowing } from './find-piece';
import type { Piece } from './piece';

/** A piece as a chunk, with any listed parts that are fetched along with it. What a hint leaves open is filled in as its playlist is refreshed. */
export class HlsChunk implements Chunk, Span {
  readonly piece: Piece;
  /** The parts that follow it in the chunk. */
  readonly following: readonly Piece[];
  readonly lastPiece: Piece;
  /** That of its playlist, before redirects. */
  readonly location: string;
  /** Of the last piece, as they were sent. */
  loadedBytes: number = 0;
  hasPictures: boolean = false;
  /** Set for a hint that came to nothing, with what it was to follow. */
  voided: { readonly previous: HlsChunk | undefined } | undefined;
  load: ((context: ChunkContext) => Promise<void>) | undefined;
  /** The part that it has turned out to be, or to end with. */
  #listed: Piece | undefined;
  #endUs: number;

  /** The chunk ends after `afterUs`, whatever its playlist says, so that loading is seen to advance. */
  constructor(piece: Piece, location: string, afterUs: number) {
    this.piece = piece;
    this.location = location;
    this.following = listFollowing(piece);
    const { endUs } = (this.lastPiece = this.following.at(-1) ?? piece);
    this.#endUs = endUs > piece.startUs ? Math.max(endUs, afterUs + 1) : endUs;
  }

  get startUs(): number {
    return this.piece.startUs;
  }

  get endUs(): number {
    return this.voided ? this.startUs : this.#endUs;
  }

  get clockId(): number {
    return this.piece.clockId;
  }

  get targetDurationUs(): number {
    return this.piece.playlist.targetDurationUs;
  }

  get isPaced(): boolean {
    return this.piece.kind === 'hint';
  }

  get isPartial(): boolean {
    if (this.piece.kind === 'segment') return false;
    return this.voided !== undefined || !endsAtSwitchPoint(this.#listed ?? { ...this.lastPiece, endUs: this.#endUs });
  }

  /** Takes a later version of a hint's playlist. Returns false if the hint is neither listed nor hinted any more. */
  update(playlist: PlacedPlaylist): boolean {
    const listed = (this.#listed = findListed(playlist, this.piece, this.loadedBytes));
    const isHinted = playlist.hintedPart?.uri === this.piece.resource.uri;
    if (listed) this.#endUs = listed.endUs;
    // A range with no end runs on through the parts that follow.
    else if (isHinted) this.#endUs = Math.max(this.#endUs, playlist.endUs + (playlist.partTargetUs ?? 0));
    return listed !== undefined || isHinted;
  }
}
