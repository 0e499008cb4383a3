/** Timestamps count at 90 kHz. */
export const TICKS_PER_SECOND: number = 90_000;

/** Timestamps have 33 bits, and so wrap every 26.5 hours. */
export const TICKS_RANGE: number = 2 ** 33;

/** Of the values that are the same as `ticks` in 33 bits, the one closest to `near`. */
export function unwrap(ticks: number, near: number): number {
  return ticks + Math.round((near - ticks) / TICKS_RANGE) * TICKS_RANGE;
}

/** Not rounded. */
export function ticksToUs(ticks: number): number {
  return (ticks * 100) / 9;
}
