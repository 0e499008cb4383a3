import type { BrowserPlayer } from './page/browser-player';
import type { PlayerOptions } from './page/options';
import { PagePlayer } from './page/page-player';

export { PlaybackError, SeekParameters } from '@exoweb/common';

/** `createPlayer` for the build that needs no bundler, which may be served from another origin than the page. */
export function createPlayer(options: PlayerOptions = {}): BrowserPlayer {
  return new PagePlayer({ ...options, createDefaultWorker });
}

function createDefaultWorker(): Worker {
  const url = new URL('./exoweb-worker.js', import.meta.url);
  if (url.origin === location.origin) return new Worker(url, { type: 'module' });
  // A worker's own script must be from the page's origin, but what it imports need not be.
  const stub = URL.createObjectURL(new Blob([`import ${JSON.stringify(url.href)};`], { type: 'text/javascript' }));
  try {
    return new Worker(stub, { type: 'module' });
  } finally {
    URL.revokeObjectURL(stub);
  }
}
