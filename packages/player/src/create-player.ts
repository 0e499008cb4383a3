import type { BrowserPlayer } from './page/browser-player';
import type { PlayerOptions } from './page/options';
import { PagePlayer } from './page/page-player';

/**
 * Makes a player with the default parts. It takes commands at once, while its engine starts in a worker. If the browser
 * cannot run it, `prepare()` fires an error that says why. Call `release()` when done with it.
 */
export function createPlayer(options: PlayerOptions = {}): BrowserPlayer {
  return new PagePlayer({
    ...options,
    // Bundlers find a worker's entry by exactly this expression.
    createDefaultWorker: () => new Worker(new URL('./exoweb-worker.js', import.meta.url), { type: 'module' }),
  });
}
