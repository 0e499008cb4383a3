import type { Rendition } from './rendition';

/** A quality, as a manifest offers it. */
export interface Variant {
  readonly rendition: Rendition;
  /** With its sound. */
  readonly bitsPerSecond: number;
}

/** What a manifest that lists each track apart has to offer. */
export interface Offer {
  readonly variants: readonly Variant[];
  readonly sound: Rendition | undefined;
  /** How many whole segments are listed at most. */
  readonly windowSegments: number;
  /** The bitrate to state for a rendition alone. */
  bitsPerSecondOf(rendition: Rendition): number;
}
