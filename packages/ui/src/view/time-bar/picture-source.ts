/** Something that can show the picture for any position of one item. */
export interface PictureSource {
  /** Fills the preview's frame. */
  readonly element: HTMLElement;
  /** Asks for a position's picture. It is called again and again while the pointer is on the bar, even if it is still. */
  show(positionMs: number): void;
  /** No picture is wanted for now. */
  rest(): void;
  release(): void;
}

/** What a source has on show. */
export interface Picture {
  /** Its width over its height. */
  readonly aspectRatio: number;
  /** Whether it is for a position that was asked for earlier. */
  readonly isStale: boolean;
}

/** Hears what a source has on show, if anything. */
export type PictureListener = (picture: Picture | undefined) => void;
