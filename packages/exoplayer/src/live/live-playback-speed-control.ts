import type { LiveConfiguration } from '@exoweb/common';

/** Where playback of a live stream stands. */
export interface LiveStatus {
  /** The window's, as it is now. */
  readonly configuration: LiveConfiguration;
  /** How far the position is behind real time. */
  readonly offsetUs: number;
  /** Media time loaded ahead of the position. */
  readonly bufferedDurationUs: number;
  /** The player's monotonic time. */
  readonly nowMs: number;
}

/** Chooses the speed that keeps a live stream at its distance behind real time. One instance serves one player. */
export interface LivePlaybackSpeedControl {
  /**
   * Starts afresh, because playback has entered a live window or jumped in one. `chosenOffsetUs` is the offset that the
   * user sought to, and is absent at the default position.
   */
  reset(chosenOffsetUs: number | undefined): void;
  /** Playback has run out of media. */
  onRebuffer(): void;
  /** The offset that is being aimed for, if any. The LoadControl is told of it. */
  getTargetOffsetUs(configuration: LiveConfiguration): number | undefined;
  /**
   * Asked several times a second, and whenever media arrives, while playback runs at the user's speed of 1. Each change
   * makes the queued sound again, so change it seldom. It is clamped to the range from 0.25 to 4.
   */
  getSpeed(status: LiveStatus): number;
}
