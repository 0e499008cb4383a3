/** Longer than a device's buffer. It is also the time between reports. */
const WINDOW_MS: number = 200;
/** A device that has just started renders ahead for a moment, to fill its buffers. */
const SETTLING_MS: number = 100;

/**
 * Relates the context's clock to `Date.now`, the one clock that this thread shares with the engine. Rendering comes in
 * bursts and may be late, so it goes by the block that was rendered furthest ahead of its time.
 */
export class ClockOrigin {
  #unixMs: number = Infinity;
  #earliestInWindow: number = Infinity;
  #windowStartMs: number = 0;
  #settledAtMs: number = 0;

  /** What to add to the context's clock to get `Date.now` at rendering. */
  get unixMs(): number {
    return this.#unixMs;
  }

  /** The context time from which the origin can be trusted. */
  get settledAtMs(): number {
    return this.#settledAtMs;
  }

  /** Takes the end of the block that is being rendered, and returns whether a window has ended. */
  update(contextMs: number): boolean {
    const origin = Date.now() - contextMs;
    if (Math.abs(origin - this.#unixMs) > WINDOW_MS) {
      // The context was suspended, or the device's clock was set.
      this.#unixMs = this.#earliestInWindow = origin;
      this.#settledAtMs = contextMs + SETTLING_MS;
    }
    this.#earliestInWindow = Math.min(this.#earliestInWindow, origin);
    this.#unixMs = Math.min(this.#unixMs, origin);
    if (contextMs - this.#windowStartMs < WINDOW_MS) return false;
    this.#unixMs = this.#earliestInWindow;
    this.#earliestInWindow = Infinity;
    this.#windowStartMs = contextMs;
    return true;
  }
}
