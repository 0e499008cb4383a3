import { sleep, type Clock } from '@exoweb/common';

/** How a broadcast is cut up, and what befalls it. Times named `...AtMs` count from when it is made. */
export interface BroadcastOptions {
  /** A whole number of the video's groups of pictures. A second by default. */
  readonly segmentMs?: number;
  /** Publishes each segment in parts of this length, which must divide it. */
  readonly partMs?: number;
  /** How long it has been on the air when it is made. 30 s by default. */
  readonly airedMs?: number;
  /** When its timestamps reach 2^33 ticks of 90 kHz. By default they start at 10 s, and so wrap after 26 hours. */
  readonly wrapAtMs?: number;
  /** Publishes nothing from `atMs`, for ever or for `durationMs`. All that it held back then appears at once. */
  readonly stall?: { readonly atMs: number; readonly durationMs?: number };
  /** The encoder restarts at the next segment: numbers and timestamps begin again, and the past is forgotten. */
  readonly restartAtMs?: number;
  /** It ends with the segment that is being made at this time. */
  readonly endAtMs?: number;
}

const FIRST_TIMESTAMP_MS: number = 10_000;
const WRAP_MS: number = Math.round(2 ** 33 / 90);

/**
 * The timing of a live stream, whatever its protocol: what has been published by now. It keeps no state, but works
 * everything out from the clock. Its own time is 0 at its first sample, and a sample is captured at its own time.
 *
 * A part is the unit that is published. Parts and segments are numbered from 0, and restarts do not change that.
 */
export class Broadcast {
  readonly segmentMs: number;
  /** A whole segment, if there are no parts. */
  readonly partMs: number;
  readonly partsPerSegment: number;
  /** The date of its first sample. */
  readonly startUnixTimeMs: number;
  /** How many parts there will ever be. */
  readonly finalPartCount: number;
  readonly #clock: Clock;
  readonly #startClockMs: number;
  readonly #stallStartMs: number;
  readonly #stallEndMs: number;
  readonly #restartSegment: number;
  readonly #timestampOffsetMs: number;

  constructor(clock: Clock, options: BroadcastOptions) {
    const { segmentMs = 1000, partMs = segmentMs, airedMs = 30_000, wrapAtMs, stall } = options;
    if (segmentMs % partMs !== 0) throw new RangeError('partMs must divide segmentMs');
    const segmentAfter = (atMs: number = Infinity): number => Math.ceil((airedMs + atMs) / segmentMs);
    this.segmentMs = segmentMs;
    this.partMs = partMs;
    this.partsPerSegment = segmentMs / partMs;
    this.startUnixTimeMs = Math.round(clock.unixTimeMs() - airedMs);
    this.finalPartCount = segmentAfter(options.endAtMs) * this.partsPerSegment;
    this.#clock = clock;
    this.#startClockMs = clock.nowMs() - airedMs;
    this.#stallStartMs = airedMs + (stall?.atMs ?? Infinity);
    this.#stallEndMs = this.#stallStartMs + (stall?.durationMs ?? Infinity);
    this.#restartSegment = segmentAfter(options.restartAtMs);
    this.#timestampOffsetMs = wrapAtMs === undefined ? FIRST_TIMESTAMP_MS : WRAP_MS - airedMs - wrapAtMs;
  }

  /** The time of the sample that is being captured now. */
  get nowMs(): number {
    return this.#clock.nowMs() - this.#startClockMs;
  }

  /** How many parts have been published. */
  get partCount(): number {
    const { nowMs } = this;
    const edgeMs = nowMs < this.#stallEndMs ? Math.min(nowMs, this.#stallStartMs) : nowMs;
    return Math.min(this.finalPartCount, Math.floor(edgeMs / this.partMs));
  }

  /** How many segments are whole. */
  get segmentCount(): number {
    return Math.floor(this.partCount / this.partsPerSegment);
  }

  /** Whether its last part has been published. */
  get hasEnded(): boolean {
    return this.partCount === this.finalPartCount;
  }

  /** The segment that manifests count from. A restart shows once it has made a whole segment. */
  get baseSegment(): number {
    return this.segmentCount > this.#restartSegment ? this.#restartSegment : 0;
  }

  /** How many parts a manifest may list, which is fewer than there are while a restart has yet to show. */
  get listedPartCount(): number {
    return this.baseSegment > 0
      ? this.partCount
      : Math.min(this.partCount, this.#restartSegment * this.partsPerSegment);
  }

  /** What to add to the time of a segment's samples to make their timestamps. */
  timestampOffsetMsOf(segment: number): number {
    if (segment < this.#restartSegment) return this.#timestampOffsetMs;
    return FIRST_TIMESTAMP_MS - this.#restartSegment * this.segmentMs;
  }

  /** Resolves to true once `isDone`, which is asked whenever there may be news, or to false after three segments' time. */
  async waitUntil(isDone: () => boolean, signal: AbortSignal): Promise<boolean> {
    const deadlineMs = this.nowMs + 3 * this.segmentMs;
    while (!isDone()) {
      const { nowMs } = this;
      if (nowMs >= deadlineMs) return false;
      const nextPartMs = (Math.floor(nowMs / this.partMs) + 1) * this.partMs;
      const wakeMs = Math.min(nextPartMs, deadlineMs, this.#stallEndMs > nowMs ? this.#stallEndMs : Infinity);
      // The floor keeps a rounding error from making a wait too short to move the clock.
      await sleep(this.#clock, Math.max(wakeMs - nowMs, 0.001), signal);
    }
    return true;
  }
}
