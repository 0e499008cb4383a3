import type { PlaybackError } from '@exoweb/common';

/** Statuses that another location or encoding is likelier to cure than another try. */
const FALLBACK_STATUSES: readonly (number | undefined)[] = [403, 404, 410, 416, 500, 503];

/** Whether a load that has failed this many times should go elsewhere, if it can, and not be tried again. */
export function prefersFallback(error: PlaybackError, errorCount: number): boolean {
  return errorCount > 1 || error.code === 'io-timeout' || FALLBACK_STATUSES.includes(error.httpStatus);
}
