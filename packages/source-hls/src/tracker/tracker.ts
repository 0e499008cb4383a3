import type { PlaybackError } from '@exoweb/common';
import type { MediaPlaylist, Segment, SegmentHeader } from '../playlist/media-playlist';

/** Where a segment is in the period. It stays the same from one refresh to the next. */
export interface Placement {
  readonly startUs: number;
  /**
   * Segments of any playlist with the same value have timestamps on one clock. It is the discontinuity sequence, but for
   * streams that restart or that number their renditions apart.
   */
  readonly clockId: number;
  /** Rises by one from each segment of a playlist to the next, seen or not, even where its media sequence restarts. */
  readonly ordinal: number;
}

/** A media playlist that is whole, and placed in the period. */
export interface PlacedPlaylist extends MediaPlaylist {
  readonly segments: readonly (Segment & Placement)[];
  readonly openSegment?: SegmentHeader & Placement;
  /** The end of its last segment or part. */
  readonly endUs: number;
}

/** A claim on one media playlist, which is kept fresh while any is held. */
export interface PlaylistWatch {
  /** Absent until it has loaded, and while it is too stale to trust. */
  readonly playlist: PlacedPlaylist | undefined;
  /** Gives, once, a failure that retries did not cure or that a fallback should answer. Loading then starts again. */
  takeError(): PlaybackError | undefined;
  release(): void;
}

/** How a watch is used. */
export interface WatchOptions {
  /** Called when `playlist` has changed or there is an error to take. Never from inside a method of the tracker. */
  readonly onChange: () => void;
  /** The timeline follows a playlist of the main stream if one is watched, and never one of subtitles. */
  readonly role: 'main' | 'video' | 'audio' | 'subtitles';
  /** Whether a failure should be reported at once, because there is somewhere else to go. */
  readonly hasFallback: () => boolean;
}

/** Loads the media playlists of one presentation, and places them on one line of time. */
export interface PlaylistSource {
  watch(uri: string, options: WatchOptions): PlaylistWatch;
}
