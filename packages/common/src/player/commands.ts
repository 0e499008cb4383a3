import type { PlayerSettings } from './settings';

/**
 * Something that a Player may be able to do. Calling a method whose command is unavailable does nothing.
 *
 * Most are named after their method. `playPause` covers `play`, `pause` and `setPlayWhenReady`; `changeMediaItems`
 * covers every playlist edit; `seekInCurrentMediaItem` covers `seekTo`.
 */
export type PlayerCommand =
  | 'playPause'
  | 'prepare'
  | 'stop'
  | 'changeMediaItems'
  | SeekCommand
  | 'seekByFrames'
  | 'skipAd'
  | 'reportAdClick'
  | `set${Capitalize<keyof PlayerSettings>}`;

/** The commands that seek. */
export type SeekCommand =
  | 'seekInCurrentMediaItem'
  | 'seekToDefaultPosition'
  | 'seekToMediaItem'
  | 'seekToPreviousMediaItem'
  | 'seekToPrevious'
  | 'seekToNextMediaItem'
  | 'seekToNext'
  | 'seekBack'
  | 'seekForward';
