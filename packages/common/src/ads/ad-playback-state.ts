import type { MediaItem } from '../media-item';

/**
 * - `unavailable`: its media is not known yet.
 * - `available`: it can play.
 * - `played`, `skipped`, `error`: it is over, and does not play again.
 */
export type AdState = 'unavailable' | 'available' | 'played' | 'skipped' | 'error';

/** One ad. */
export interface Ad {
  readonly state: AdState;
  /** What to play. Absent until it is available, and for an ad that is part of the content's own stream. */
  readonly mediaItem?: MediaItem;
  readonly durationUs?: number;
}

/** A break: ads that play one after another. */
export interface AdGroup {
  /** Where the break is in its period. */
  readonly timeUs: number | 'end';
  /** Absent until it is known how many there are. */
  readonly ads?: readonly Ad[];
}

/** The breaks of a period, and how far each has got. Plain, immutable data: it crosses threads. */
export interface AdPlaybackState {
  /** In order of their time. */
  readonly groups: readonly AdGroup[];
}

/** Whether all of a break's ads have played, been skipped or failed. */
export function hasPlayedAdGroup({ ads }: AdGroup): boolean {
  return ads?.every(({ state }) => state !== 'available' && state !== 'unavailable') ?? false;
}
