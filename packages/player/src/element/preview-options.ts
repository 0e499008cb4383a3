import type { PlayerOptions } from '../page/options';

/** A browser reads megabytes ahead on an open range, however little of it is wanted. */
const RANGE_BYTES: number = 256 * 1024;

/**
 * Options for the player that makes a time bar's pictures. It reaches and reads the media as the main one does, but
 * loads little past each picture, and tells a server nothing of its state.
 */
export function previewOptionsFor({ http, thread, createWorker, engine, workletUrl }: PlayerOptions): PlayerOptions {
  return {
    http: { ...http, rangeBytes: RANGE_BYTES },
    thread,
    createWorker,
    engine,
    workletUrl,
    videoOutput: 'canvas',
    buffering: { maxBufferMs: 0 },
  };
}
