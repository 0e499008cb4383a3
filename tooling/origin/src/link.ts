import { sleep, systemClock, type Clock } from '@exoweb/common';

/** One step of a bandwidth trace. A rate of zero is an outage. */
export interface TraceStep {
  readonly durationMs: number;
  readonly bitsPerSecond: number;
}

/** The network between an origin and its clients. Every limit is off by default. */
export interface LinkOptions {
  /** The rate of all response bodies together. */
  readonly bitsPerSecond?: number;
  /** Rates that follow one another from when this is set. After the last, `bitsPerSecond` holds. */
  readonly trace?: readonly TraceStep[];
  /** The wait before each response starts: one round trip. */
  readonly delayMs?: number;
}

const SLICE_MS: number = 5;
const MAX_SLICE_BYTES: number = 64 * 1024;

/** Paces responses. They take turns, a slice at a time, and so share the rate evenly. */
export class Link {
  readonly #clock: Clock;
  /** Real timers fire late. Making up as much as one slice keeps the mean rate true, and an idle link saves no more. */
  readonly #slackMs: number;
  #steps: readonly { readonly endMs: number; readonly bytesPerMs: number }[] = [];
  #delayMs: number = 0;
  #freeAtMs: number = 0;

  constructor(clock: Clock = systemClock) {
    this.#clock = clock;
    this.#slackMs = clock === systemClock ? SLICE_MS : 0;
    this.setOptions({});
  }

  /** The most bytes to pass to one call of {@link transmit}. */
  get sliceBytes(): number {
    const { bytesPerMs } = this.#steps.find((step) => step.endMs > this.#clock.nowMs() && step.bytesPerMs > 0)!;
    return Math.min(MAX_SLICE_BYTES, Math.ceil(bytesPerMs * SLICE_MS));
  }

  /** May be called at any time; responses under way follow from their next slice. */
  setOptions({ bitsPerSecond = Infinity, trace = [], delayMs = 0 }: LinkOptions): void {
    if (!(bitsPerSecond > 0)) throw new RangeError('bitsPerSecond must be positive');
    let endMs = this.#clock.nowMs();
    this.#steps = [...trace, { durationMs: Infinity, bitsPerSecond }].map((step) => ({
      endMs: (endMs += step.durationMs),
      bytesPerMs: step.bitsPerSecond / 8000,
    }));
    this.#delayMs = delayMs;
  }

  /** Waits for one round trip, or a share of one. */
  async delay(signal: AbortSignal, share: number = 1): Promise<void> {
    if (this.#delayMs) await sleep(this.#clock, this.#delayMs * share, signal);
  }

  /** Asks half a round trip from now, and answers as long after that, so that a held reply still has to travel. */
  async roundTrip<Answer>(ask: () => Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    await this.delay(signal, 0.5);
    const answer = await ask();
    await this.delay(signal, 0.5);
    return answer;
  }

  /** Passes on a body that is being made. A chunk that had to be waited for takes half a round trip to arrive. */
  async *carry(body: Iterable<Uint8Array> | AsyncIterable<Uint8Array>, signal: AbortSignal): AsyncIterable<Uint8Array> {
    let askedMs = this.#clock.nowMs();
    for await (const chunk of body) {
      if (this.#clock.nowMs() - askedMs > this.#slackMs) await this.delay(signal, 0.5);
      yield chunk;
      askedMs = this.#clock.nowMs();
    }
  }

  /** Waits until this many bytes would have crossed the link. */
  async transmit(byteCount: number, signal: AbortSignal): Promise<void> {
    const nowMs = this.#clock.nowMs();
    let timeMs = Math.max(this.#freeAtMs, nowMs - this.#slackMs);
    let remaining = byteCount;
    for (const { endMs, bytesPerMs } of this.#steps) {
      if (endMs <= timeMs) continue;
      const capacity = (endMs - timeMs) * bytesPerMs;
      if (capacity >= remaining && bytesPerMs > 0) {
        timeMs += remaining / bytesPerMs;
        break;
      }
      remaining -= capacity;
      timeMs = endMs;
    }
    this.#freeAtMs = timeMs;
    if (timeMs > nowMs) await sleep(this.#clock, timeMs - nowMs, signal);
  }
}
