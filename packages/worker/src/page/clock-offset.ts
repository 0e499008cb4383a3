import type { Clock } from '@exoweb/common';
import type { Timestamp } from '../protocol';

/** Unix time comes in whole milliseconds on each side. */
const UNIX_ROUNDING_MS = 2;

/**
 * Converts the host's monotonic time to the page's, though their origins differ.
 *
 * A message cannot arrive before it was sent, so each one bounds the offset; but the bounds are loose if a thread was
 * busy. The two sides' Unix times give the offset however late a message is, and are believed while within the bounds.
 */
export class ClockOffset {
  readonly #clock: Clock;
  #minMs: number = -Infinity;
  #maxMs: number = Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** When a message that has just arrived was sent. `requestedAtMs` is when the page sent the one that it answers. */
  toPageTimeMs(sentAt: Timestamp, requestedAtMs: number = -Infinity): number {
    const nowMs = this.#clock.nowMs();
    const minMs = requestedAtMs - sentAt.nowMs;
    const maxMs = nowMs - sentAt.nowMs;
    // Bounds that exclude each other mean that one clock stood still, as it may while a device sleeps.
    const hasDrifted = minMs > this.#maxMs || maxMs < this.#minMs;
    this.#minMs = hasDrifted ? minMs : Math.max(this.#minMs, minMs);
    this.#maxMs = hasDrifted ? maxMs : Math.min(this.#maxMs, maxMs);

    const byUnixTimeMs = maxMs - (this.#clock.unixTimeMs() - sentAt.unixTimeMs);
    const isPlausible = byUnixTimeMs >= this.#minMs - UNIX_ROUNDING_MS && byUnixTimeMs <= this.#maxMs;
    return sentAt.nowMs + (isPlausible ? Math.max(byUnixTimeMs, this.#minMs) : this.#maxMs);
  }
}
