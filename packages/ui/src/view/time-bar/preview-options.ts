import type { Player } from '@exoweb/common';

/** Where the pictures above the time bar come from, for an item that has no `metadata.storyboardUri`. */
export interface PreviewOptions {
  /** Makes a second player that shows its picture in `surface`. The view drives it, and releases it. */
  readonly createPlayer?: (surface: HTMLElement) => Player;
}
