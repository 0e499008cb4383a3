import { msToUs, type LiveConfiguration } from '@exoweb/common';
import type { LivePlaybackSpeedControl, LiveStatus } from './live-playback-speed-control';
import { RecentPeak } from './recent-peak';

/** Settings of a DefaultLivePlaybackSpeedControl. */
export interface DefaultLivePlaybackSpeedControlOptions {
  /** The slowest speed, unless the item or the stream names one. 0.97 by default. */
  readonly minSpeed?: number;
  /** The fastest, likewise. 1.03 by default. */
  readonly maxSpeed?: number;
  /** How much each rebuffer adds to the target. By default 500 ms, or a third of the target if that is less. */
  readonly rebufferStepMs?: number;
  /** The buffer to have left at its lowest, just before more media arrives. 250 ms by default. */
  readonly safetyMarginMs?: number;
}

/** The change of speed for each second of error. */
const GAIN_PER_SECOND = 0.1;
/** Speeds are whole hundredths, so that closing in takes few changes. */
const SPEED_STEPS = 100;
const MIN_CHANGE_INTERVAL_MS = 1000;
/** A smaller error does not start a correction. */
const TOLERANCE_US = 100_000;
/** A correction goes on until the error is this small. */
const ARRIVAL_US = 20_000;
/** After a start the buffer is still filling, and says nothing of the stream. */
const SETTLING_MS = 2000;
/** No status for this long means that playback was stopped. A hidden page may hold timers back for a second. */
const INTERRUPTION_MS = 1500;
/** Longer than a segment, so that the buffer's lowest point is always in memory. */
const LAG_MEMORY_MS = 15_000;
/** Each such time of playing with no rebuffer takes one step off the target. */
const STEADY_MS = 60_000;
const DEFAULT_STEP_US = 500_000;
const MIN_DEFAULT_STEP_US = 100_000;

/**
 * Closes in on the target offset at a speed in proportion to the error, and rests at 1 when close. It aims further back
 * after rebuffers, and while the buffer could not safely hold the target.
 */
export class DefaultLivePlaybackSpeedControl implements LivePlaybackSpeedControl {
  readonly #minSpeed: number;
  readonly #maxSpeed: number;
  readonly #stepUs: number | undefined;
  readonly #marginUs: number;
  /** How far the end of the buffer has been behind real time. A smaller offset would have stalled. */
  readonly #lagUs: RecentPeak = new RecentPeak(LAG_MEMORY_MS);
  #chosenUs: number | undefined;
  #stepCount: number = 0;
  #steadyMs: number = 0;
  #last: LiveStatus | undefined;
  #settledAtMs: number = 0;
  #speed: number = 1;
  #nextChangeAtMs: number = -Infinity;

  /** Throws a RangeError unless the speeds lie on either side of 1, and the times are zero or more. */
  constructor(options: DefaultLivePlaybackSpeedControlOptions = {}) {
    const { minSpeed = 0.97, maxSpeed = 1.03, rebufferStepMs, safetyMarginMs = 250 } = options;
    if (!(minSpeed > 0 && minSpeed <= 1 && maxSpeed >= 1)) {
      throw new RangeError(
        `minSpeed (${minSpeed}) must be above 0 and at most 1, and maxSpeed (${maxSpeed}) at least 1`,
      );
    }
    if (!((rebufferStepMs ?? 0) >= 0 && safetyMarginMs >= 0)) {
      throw new RangeError('rebufferStepMs and safetyMarginMs must not be negative');
    }
    this.#minSpeed = minSpeed;
    this.#maxSpeed = maxSpeed;
    this.#stepUs = rebufferStepMs === undefined ? undefined : msToUs(rebufferStepMs);
    this.#marginUs = msToUs(safetyMarginMs);
  }

  reset(chosenOffsetUs: number | undefined): void {
    this.#chosenUs = chosenOffsetUs;
    this.#stepCount = 0;
    this.#last = undefined;
    this.#lagUs.clear();
  }

  onRebuffer(): void {
    this.#stepCount++;
    this.#steadyMs = 0;
    this.#last = undefined;
  }

  getTargetOffsetUs({
    targetOffsetMs,
    minOffsetMs = 0,
    maxOffsetMs = Infinity,
  }: LiveConfiguration): number | undefined {
    if (targetOffsetMs === undefined) return undefined;
    // The limits are the stream's advice, and must not drag playback away from where the user has put it.
    const idealUs = this.#chosenUs ?? msToUs(Math.min(Math.max(targetOffsetMs, minOffsetMs), maxOffsetMs));
    const stepUs = this.#stepUs ?? clamp(Math.round(idealUs / 3), MIN_DEFAULT_STEP_US, DEFAULT_STEP_US);
    const wantedUs = Math.max(idealUs + this.#stepCount * stepUs, this.#lagUs.value + this.#marginUs);
    return Math.max(idealUs, Math.min(wantedUs, msToUs(maxOffsetMs)));
  }

  getSpeed(status: LiveStatus): number {
    const { configuration, offsetUs, nowMs } = status;
    this.#observe(status);
    if (nowMs < this.#settledAtMs) return (this.#speed = 1);
    if (nowMs < this.#nextChangeAtMs) return this.#speed;

    const { minSpeed = this.#minSpeed, maxSpeed = this.#maxSpeed } = configuration;
    const errorUs = offsetUs - (this.getTargetOffsetUs(configuration) ?? offsetUs);
    const isUnderWay = Math.sign(errorUs) === Math.sign(this.#speed - 1);
    const isClose = Math.abs(errorUs) <= (isUnderWay ? ARRIVAL_US : TOLERANCE_US);
    const steps = isClose ? 0 : Math.ceil((Math.abs(errorUs) / 1e6) * GAIN_PER_SECOND * SPEED_STEPS);
    const speed = clamp(
      (SPEED_STEPS + Math.sign(errorUs) * steps) / SPEED_STEPS,
      Math.min(minSpeed, 1),
      Math.max(maxSpeed, 1),
    );
    if (speed !== this.#speed) this.#nextChangeAtMs = nowMs + MIN_CHANGE_INTERVAL_MS;
    return (this.#speed = speed);
  }

  #observe(status: LiveStatus): void {
    const last = this.#last;
    const { nowMs } = status;
    this.#last = status;
    const elapsedMs = nowMs - (last?.nowMs ?? -Infinity);
    if (!last || elapsedMs > INTERRUPTION_MS) {
      this.#settledAtMs = nowMs + SETTLING_MS;
      return;
    }
    // Media may have come just now, so the lag was at its worst with the buffer as it was the last time.
    const lagUs = last.offsetUs - last.bufferedDurationUs + msToUs(elapsedMs);
    if (nowMs >= this.#settledAtMs) this.#lagUs.add(lagUs, nowMs);
    this.#steadyMs += elapsedMs;
    if (this.#steadyMs < STEADY_MS) return;
    this.#steadyMs = 0;
    this.#stepCount = Math.max(0, this.#stepCount - 1);
  }
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
