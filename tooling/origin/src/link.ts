import { setTimeout as sleep } from 'node:timers/promises';

/** The network between an origin and its clients. Both limits are off by default. */
export interface LinkOptions {
  /** The rate of all response bodies together. */
  readonly bitsPerSecond?: number;
  /** The wait before each response starts: one round trip. */
  readonly delayMs?: number;
}

const SLICE_MS: number = 5;
const MAX_SLICE_BYTES: number = 64 * 1024;

/** Paces responses. They take turns, a slice at a time, and so share the rate evenly. */
export class Link {
  /** May be replaced at any time; responses under way follow from their next slice. */
  options: LinkOptions = {};
  #freeAtMs: number = 0;

  /** The most bytes to pass to one call of {@link transmit}. */
  get sliceBytes(): number {
    return Math.min(MAX_SLICE_BYTES, Math.ceil(this.#bytesPerMs * SLICE_MS));
  }

  get #bytesPerMs(): number {
    return (this.options.bitsPerSecond ?? Infinity) / 8000;
  }

  /** Waits for one round trip. */
  async delay(signal: AbortSignal): Promise<void> {
    if (this.options.delayMs) await sleep(this.options.delayMs, undefined, { signal });
  }

  /** Waits until this many bytes would have crossed the link. */
  async transmit(byteCount: number, signal: AbortSignal): Promise<void> {
    const nowMs = performance.now();
    // Timers fire late. Making up as much as one slice keeps the mean rate true, and an idle link saves up no more.
    this.#freeAtMs = Math.max(this.#freeAtMs, nowMs - SLICE_MS) + byteCount / this.#bytesPerMs;
    if (this.#freeAtMs > nowMs) await sleep(this.#freeAtMs - nowMs, undefined, { signal });
  }
}
