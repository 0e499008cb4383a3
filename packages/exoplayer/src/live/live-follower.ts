import { msToUs, type Clock, type LiveConfiguration, type Timeline } from '@exoweb/common';
import type { LivePlaybackSpeedControl } from './live-playback-speed-control';

/** Where playback is, and how it is doing. */
export interface FollowedPlayback {
  readonly timeline: Timeline;
  readonly windowIndex: number;
  readonly positionMs: number;
  /** Whether an ad is playing. It is left to run at its own pace, and the position is not the window's. */
  readonly isInAd: boolean;
  readonly bufferedDurationUs: number;
  readonly isRunning: boolean;
  /** The user's. */
  readonly speed: number;
}

/** A skip starts the sound again, so a shorter one would gain nothing. */
const MIN_SKIP_US = 250_000;
/** A skip stays this far inside the buffer, so that nothing is loaded again. */
const SKIP_MARGIN_US = 100_000;
/** How long a start may be put off to skip. A link that is no faster than the stream would never catch up. */
const SKIPPING_MS = 1000;

/** Tells a LivePlaybackSpeedControl what playback does, for as long as that is in a live window which is moving. */
export class LiveFollower {
  /** Absent until the app or a source has given one. */
  control: LivePlaybackSpeedControl | undefined;
  readonly #clock: Clock;
  /** Present while following. */
  #configuration: LiveConfiguration | undefined;
  /** A jump that the control has yet to hear of. It waits for the window to be known. */
  #jump: 'chosen' | 'default' | undefined;
  /** Whether playback is at a default position, and has yet to run. */
  #isStarting: boolean = false;
  #skipsUntilMs: number | undefined;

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
    this.#isStarting = !isChosen;
    this.#skipsUntilMs = undefined;
  }

  onRebuffer(): void {
    if (this.#configuration) this.control?.onRebuffer();
  }

  /**
   * How far to skip, now that playback is ready to start. A low-latency stream can lose more than its whole target while
   * the default position loads, which speed would take half a minute to make up. So it skips as the media arrives, for a
   * short while. Zero says to wait for more of it, and `undefined` to start.
   */
  findStartingSkipUs(playback: FollowedPlayback): number | undefined {
    const { timeline, windowIndex, positionMs, bufferedDurationUs, isInAd } = playback;
    if (isInAd) return undefined;
    const targetUs = this.#isStarting && !this.#jump ? this.targetOffsetUs : undefined;
    const offsetUs = msToUs(timeline.getLiveOffsetMs(windowIndex, positionMs, this.#clock.unixTimeMs()) ?? 0);
    const lateUs = offsetUs - (targetUs ?? Infinity);
    const nowMs = this.#clock.nowMs();
    this.#isStarting &&=
      lateUs > Math.max(MIN_SKIP_US, targetUs! / 2) && nowMs < (this.#skipsUntilMs ??= nowMs + SKIPPING_MS);
    if (!this.#isStarting) return undefined;
    const skipUs = Math.min(lateUs, bufferedDurationUs - SKIP_MARGIN_US);
    return skipUs >= MIN_SKIP_US ? skipUs : 0;
  }

  /** Returns what to multiply the speed by. */
  update(playback: FollowedPlayback): number {
    const { timeline, windowIndex, positionMs, bufferedDurationUs, isRunning, speed, isInAd } = playback;
    this.#isStarting &&= !isRunning;
    const { control } = this;
    const { live, isDynamic, isPlaceholder } = timeline.getWindow(windowIndex);
    const offsetMs = timeline.getLiveOffsetMs(windowIndex, positionMs, this.#clock.unixTimeMs());
    const configuration = isDynamic && !isPlaceholder && !isInAd && offsetMs !== undefined ? live : undefined;
    this.#configuration = configuration;
    if (!control || !configuration) return 1;

    const offsetUs = msToUs(offsetMs!);
    if (this.#jump) control.reset(this.#jump === 'chosen' ? offsetUs : undefined);
    this.#jump = undefined;
    if (!isRunning || speed !== 1) return 1;
    const factor = control.getSpeed({ configuration, offsetUs, bufferedDurationUs, nowMs: this.#clock.nowMs() });
    return Math.min(Math.max(factor, 0.25), 4) || 1;
  }
}
