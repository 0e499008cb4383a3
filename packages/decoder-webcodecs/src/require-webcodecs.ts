import { PlaybackError } from '@exoweb/common';

/** Throws an error that says why, if the browser does not offer the named WebCodecs class here. */
export function requireWebCodecs(name: 'VideoDecoder' | 'AudioDecoder'): void {
  if (name in globalThis) return;
  if (globalThis.isSecureContext === false) {
    throw new PlaybackError('insecure-context', 'WebCodecs needs a page served over HTTPS or from localhost');
  }
  throw new PlaybackError('webcodecs-unavailable', `this browser has no ${name}`);
}
