import { PlaybackError } from '@exoweb/common';

/** The error, or warning, for damaged media. */
export function malformed(description: string): PlaybackError {
  return new PlaybackError('container-malformed', description);
}

/** Returns what `parse` returns, or `undefined` if it finds damage. For details that playback can do without. */
export function unlessMalformed<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof PlaybackError && error.code === 'container-malformed') return undefined;
    throw error;
  }
}
