import { msToUs, type Clock, type LiveConfiguration, type Timeline } from '@exoweb/common';
import type { LivePlaybackSpeedControl } from './live-playback-speed-control';

/** Where playback is, and how it is doing. */
export interface FollowedPlayback {
  readonly timeline: Timeline;
  readonly windowIndex: number;
  readonly positionMs: number;
  readonly bufferedDurationUs: number;
  /** Whether it is running, at the user's speed of 1. */
  readonly isAdjustable: boolean;
}

/** Tells a LivePlaybackSpeedControl what playback does, for as long as that is in a live window which is moving. */
export class LiveFollower {
  /** Absent until the app or a source has given one. */
  control: LivePlaybackSpeedControl | undefined;
  readonly #clock: Clock;
  /** Present while following. */
  #configuration: LiveConfiguration | undefined;
  /** A jump that the control has yet to hear of. It waits for the window to be known. */
  #jump: 'chosen' | 'default' | undefined;

  constructor(clock: Clock, control: LivePlaybackSpeedControl | undefined) {
    this.#clock = clock;
    this.control = control;
  }

  get targetOffsetUs(): number | undefined {
    return this.#configuration && this.control?.getTargetOffsetUs(this.#configuration);
  }

  /** Playback has gone to a position that the user chose, or to a default one. */
  onJump(isChosen: boolean): void {
    this.#jump = isChosen ? 'chosen' : 'default';
  }

  onRebuffer(): void {
    if (this.#configuration) this.control?.onRebuffer();
  }

  /** Returns what to multiply the speed by. */
  update({ timeline, windowIndex, positionMs, bufferedDurationUs, isAdjustable }: FollowedPlayback): number {
    const { control } = this;
    const { live, isDynamic, isPlaceholder } = timeline.getWindow(windowIndex);
    const offsetMs = timeline.getLiveOffsetMs(windowIndex, positionMs, this.#clock.unixTimeMs());
    const configuration = isDynamic && !isPlaceholder && offsetMs !== undefined ? live : undefined;
    this.#configuration = configuration;
    if (!control || !configuration) return 1;

    const offsetUs = msToUs(offsetMs!);
    if (this.#jump) control.reset(this.#jump === 'chosen' ? offsetUs : undefined);
    this.#jump = undefined;
    if (!isAdjustable) return 1;
    const speed = control.getSpeed({ configuration, offsetUs, bufferedDurationUs, nowMs: this.#clock.nowMs() });
    return Math.min(Math.max(speed, 0.25), 4) || 1;
  }
}
