import { PlaybackError } from '@exoweb/common';

const DEFAULT_DURATION_US = 5_000_000;
/** A year. Periods are laid end to end on one timebase, which has to stay exact. */
const MAX_DURATION_US = 365 * 24 * 3600 * 1_000_000;

/** How long an image lasts: as requested, or 5 s. Throws `clip-invalid` unless that is above zero and at most a year. */
export function imageDurationUsOf(requestedUs: number = DEFAULT_DURATION_US): number {
  if (requestedUs >= 1 && requestedUs <= MAX_DURATION_US) return Math.round(requestedUs);
  const description = `imageDurationMs must be above zero and at most a year, not ${requestedUs / 1000}`;
  throw new PlaybackError('clip-invalid', description);
}
