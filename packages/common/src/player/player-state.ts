import type { AdId } from '../ads/ad-playback-state';
import type { Cue } from '../cue';
import type { Format } from '../format';
import type { MediaMetadata } from '../media-item';
import type { PlaybackError } from '../playback-error';
import type { Timeline } from '../timeline/timeline';
import type { Tracks } from '../tracks';
import type { PlayerCommand } from './commands';
import type {
  DiscontinuityReason,
  PlaybackState,
  PlaybackSuppressionReason,
  PlayWhenReadyReason,
  VideoSize,
} from './events';
import type { PlayerSettings } from './settings';

/** A jump in position that did not come from a seek request. A state reports a new one by holding a new object. */
export interface Discontinuity {
  readonly reason: DiscontinuityReason;
  /** Where playback left the item that was current. By default, its last known position. */
  readonly oldPositionMs?: number;
  /** Where playback went on. By default, the state's position. */
  readonly newPositionMs?: number;
  /** Whether playback enters an item anew, or only another of its periods or ads. By default, the positions tell. */
  readonly startsItem?: boolean;
}

/** Everything that a SimpleBasePlayer shows, at one moment. Immutable. */
export interface PlayerState extends PlayerSettings {
  /** What the implementation can do. Seek commands that make no sense for the current item are withheld for it. */
  readonly supportedCommands: ReadonlySet<PlayerCommand>;
  /** Must be `idle` if there is an error, and `idle` or `ended` if the timeline is empty. */
  readonly playbackState: PlaybackState;
  readonly playWhenReady: boolean;
  readonly playWhenReadyReason: PlayWhenReadyReason;
  readonly playbackSuppressionReason: PlaybackSuppressionReason | undefined;
  /** Must be false when idle or ended. */
  readonly isLoading: boolean;
  /** A state reports a new error by holding a new object. */
  readonly error: PlaybackError | undefined;
  readonly timeline: Timeline;
  /** Zero if the timeline is empty. */
  readonly currentMediaItemIndex: number;
  /** By default, the period that holds the position. */
  readonly currentPeriodIndex: number | undefined;
  /**
   * The ad of the current period that is playing, and where the content goes on after its break. `positionMs` and
   * `bufferedPositionMs` are then in the ad, and `bufferedAfterItemMs` is all that follows the ad. The period's
   * `adPlaybackState` must have it.
   */
  readonly ad?: AdId & { readonly contentPositionMs: number; readonly contentBufferedPositionMs?: number };
  /** The position in the current item, or a function that reads it while it moves. */
  readonly positionMs: number | (() => number);
  /** How far the current item is buffered, or a function that reads it. */
  readonly bufferedPositionMs: number | (() => number);
  /** How much is buffered beyond the current item, or a function that reads it. */
  readonly bufferedAfterItemMs: number | (() => number);
  readonly discontinuity: Discontinuity | undefined;
  readonly tracks: Tracks;
  /** The metadata found in the current item's media. */
  readonly embeddedMetadata: MediaMetadata;
  readonly videoSize: VideoSize | undefined;
  readonly videoFormat: Format | undefined;
  readonly audioFormat: Format | undefined;
  readonly liveSpeedFactor: number;
  /** Counts first frames; each rise fires `renderedFirstFrame`. */
  readonly firstFrameCount: number;
  readonly cues: readonly Cue[];
  readonly seekBackIncrementMs: number;
  readonly seekForwardIncrementMs: number;
  readonly maxSeekToPreviousPositionMs: number;
}
