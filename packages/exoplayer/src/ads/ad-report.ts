import type { PlaybackError } from '@exoweb/common';

/**
 * What the player tells a period of a window that has ads. The period's source answers by publishing a timeline, from
 * which the player learns what to play next.
 */
export type AdReport =
  /** After each pass and command, to the period that is playing, be it content or an ad. */
  | {
      readonly type: 'progress';
      /** In the period's own time. */
      readonly positionUs: number;
      readonly isPlaying: boolean;
      readonly playWhenReady: boolean;
      readonly isMuted: boolean;
    }
  /** The ad has played to its end, and the player has left it or ended. */
  | { readonly type: 'complete' }
  /** The ad cannot be played. Unless the source marks it so at once, the error stops playback. */
  | { readonly type: 'error'; readonly error: PlaybackError }
  /** The app has called `skipAd()` or `reportAdClick()`. */
  | { readonly type: 'skip' | 'click' };
