import type { MediaItem } from '@exoweb/common';

/** An item as the demo's worker reads it. */
export interface DemoItem extends MediaItem {
  /** Items to play as one, with one time bar. `uri` then only names the whole. */
  readonly parts?: readonly MediaItem[];
}

/** A playlist that shows something off. */
export interface Sample {
  readonly title: string;
  /** A few words under the title. */
  readonly summary: string;
  /** What to look or listen for. */
  readonly description?: string;
  readonly items: readonly DemoItem[];
  /** Which second of the film stands for it in the list. */
  readonly pictureSecond?: number;
  /** Shown until it plays. */
  readonly poster?: string;
  /** Code to show before that which plays the items. */
  readonly setup?: string;
}

/** A heading in the list of samples. */
export interface SampleGroup {
  readonly title: string;
  readonly note?: string;
  readonly samples: readonly Sample[];
}
