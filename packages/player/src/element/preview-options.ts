import type { PlayerOptions } from '../page/options';

/**
 * Options for the player that makes a time bar's pictures. It reaches and reads the media as the main one does, but
 * loads nothing past each picture, and tells a server nothing of its state.
 */
export function previewOptionsFor({ http, thread, createWorker, engine, workletUrl }: PlayerOptions): PlayerOptions {
  return { http, thread, createWorker, engine, workletUrl, videoOutput: 'canvas', buffering: { maxBufferMs: 0 } };
}
