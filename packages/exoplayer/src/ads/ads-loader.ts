import type { AdId, AdPlaybackState, Clock, MediaItem, PlaybackError, Timeline } from '@exoweb/common';

/** Something that has happened to an ad. Each but `progress`, `pause`, `resume`, `mute`, `unmute` and `click` comes once. */
export type AdEvent = AdId & {
  /** The position in the ad. */
  readonly positionUs: number;
  /** The ad's length: that of its media, once that is known. */
  readonly durationUs: number | undefined;
} & (
    | { readonly type: 'start' | 'progress' | 'pause' | 'resume' | 'mute' | 'unmute' | 'click' | 'skip' | 'complete' }
    | { readonly type: 'error'; readonly error: PlaybackError }
  );

/** What an AdsMediaSource lends to an AdsSession. Times are in the content, from the start of its first period. */
export interface AdsHost {
  readonly mediaItem: MediaItem;
  readonly clock: Clock;
  /** The content's own timeline, once its source has given one. It may be a placeholder. */
  readonly contentTimeline: Timeline | undefined;
  /** The breaks. The source itself marks ads as played, skipped or failed, and sets the durations that it finds. */
  readonly state: AdPlaybackState | undefined;
  /** Replaces the breaks. Playback waits for the first call, for a limited time. An ad that is over stays over. */
  setState(state: AdPlaybackState): void;
  /** Tells the app of a problem that playback survives. */
  warn(warning: PlaybackError): void;
}

/** Decides the ads of one playlist item. It lasts as long as the item does, through `stop()` and errors. */
export interface AdsSession {
  /** Called each time that the source is prepared. `signal` aborts when it stops, and nothing else is called until the next. */
  start(signal: AbortSignal): void;
  /** `contentTimeline` has changed. */
  onContentTimeline?(): void;
  /** A break whose ads are not all known is near, or playback is waiting for it. Called once for each break and start. */
  onGroupNeeded?(groupId: string): void;
  /** Playback has reached a break. */
  onGroupStart?(groupId: string): void;
  /** A break that was reached is over. */
  onGroupEnd?(groupId: string): void;
  /** An ad's media has turned out to have another duration than `state` gave it, and `state` now has that. */
  onAdDuration?(): void;
  onAdEvent?(event: AdEvent): void;
}

/** Finds the ads for items. */
export interface AdsLoader {
  /** A promise lets a loader fetch its code first. If this or the session throws, the content plays without ads. */
  createSession(host: AdsHost): AdsSession | Promise<AdsSession>;
}
