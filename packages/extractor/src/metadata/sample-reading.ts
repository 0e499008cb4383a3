import { PlaybackError } from '@exoweb/common';

/** An error for a sample of timed metadata that cannot be read. */
export function damaged(description: string): PlaybackError {
  return new PlaybackError('metadata-malformed', description);
}

/** Runs `parse`, whose readers blame the container when they run out of bytes, and blames the metadata instead. */
export function asMetadata<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof PlaybackError) || error.code !== 'container-malformed') throw error;
    throw damaged(error.message.slice(`${error.code}: `.length));
  }
}

/** A copy that an entry can own. A view would take its whole buffer with it to another thread. */
export function copyOf(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}
