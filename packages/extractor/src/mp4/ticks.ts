const US_PER_SECOND: number = 1_000_000;

/** Converts to the nearest microsecond. Whole seconds are split off first, so that no product passes 2^53. */
export function ticksToUs(ticks: number, timescale: number): number {
  return rescale(ticks, timescale, US_PER_SECOND);
}

/** Converts to the nearest tick. It undoes `ticksToUs` for any timescale up to a million. */
export function usToTicks(timeUs: number, timescale: number): number {
  return rescale(timeUs, US_PER_SECOND, timescale);
}

/** Converts a count of `from`ths of a second to the nearest count of `to`ths. */
export function rescale(count: number, from: number, to: number): number {
  const seconds = Math.floor(count / from);
  return seconds * to + Math.round(((count - seconds * from) * to) / from);
}
