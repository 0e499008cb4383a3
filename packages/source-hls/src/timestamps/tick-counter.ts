const TICKS_RANGE: number = 2 ** 33;

/** Turns the MPEG timestamps of one stream into times that run on through the wrap. */
export class TickCounter {
  #lastTicks: number | undefined;

  /** A timestamp that `isStray`, as that of metadata may be, is not counted from. */
  toTimeUs(ticks: number, isStray: boolean = false): number {
    // Starting above zero keeps what lies just before a wrap from being negative. Nine wraps are whole microseconds.
    const nearTicks = this.#lastTicks ?? ticks + 9 * TICKS_RANGE;
    const unwrapped = ticks + Math.round((nearTicks - ticks) / TICKS_RANGE) * TICKS_RANGE;
    this.#lastTicks = isStray ? nearTicks : unwrapped;
    return (unwrapped * 100) / 9;
  }
}
