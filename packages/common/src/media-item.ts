/** Facts about an item for people. Values read from media are untrusted, so show them as text. */
export interface MediaMetadata {
  readonly title?: string;
  readonly artist?: string;
  readonly albumTitle?: string;
  readonly artworkUri?: string;
}

/** The part of an item to play, exact to the frame and the sample. Positions in the item then count from `startMs`. */
export interface MediaClip {
  /** Zero by default. */
  readonly startMs?: number;
  /** By default, and at most, the end of the media. */
  readonly endMs?: number;
}

/** Something to play. Plain data: it crosses threads, and must not be changed once a player has it. */
export interface MediaItem {
  /** Where the media is. `createPlayer()` resolves a relative URI against the page. */
  readonly uri: string;
  /** The media itself, such as a File that the user picked. `uri` then only names it. */
  readonly data?: Blob | Uint8Array;
  /** The app's own id for the item. The player does not read it, and it need not be unique. */
  readonly id?: string;
  /** A hint that gets the right code loading sooner. The format is always found from the content. */
  readonly mimeType?: string;
  readonly clip?: MediaClip;
  /** Each field here wins over the same field in the media. */
  readonly metadata?: MediaMetadata;
}
