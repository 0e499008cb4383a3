import type { ChunkServices } from '@exoweb/exoplayer/streaming';
import type { Playhead } from '../tracker/date-range-period';
import type { DateRanges, PlacedDateRange } from '../tracker/date-ranges';
import type { PlaylistTracker } from '../tracker/playlist-tracker';

/** One preparation of the stream that has the interstitials. */
export interface InterstitialStream {
  readonly services: ChunkServices;
  readonly tracker: Pick<PlaylistTracker, 'dateRanges' | 'playlist'>;
  /** Absent until it has a period. */
  readonly playhead?: Playhead;
}

/** The date ranges that schedule interstitials. */
export function findInterstitials({ all }: DateRanges): PlacedDateRange[] {
  return all.filter(({ entry }) => entry.class === 'com.apple.hls.interstitial');
}
