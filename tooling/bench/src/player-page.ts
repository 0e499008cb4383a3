import type { BrowserPlayer, MediaItem, PlayerOptions } from '@exoweb/player';

/** Where the test origin serves the browser build, as last built. */
const PLAYER_URL: string = '/player/exoweb.js';

/** Makes a player in the page's stage. */
export async function create(options: PlayerOptions): Promise<BrowserPlayer> {
  const { createPlayer } = (await import(PLAYER_URL)) as typeof import('@exoweb/player');
  return createPlayer({ ...options, surface: document.querySelector('#stage') });
}

/** Plays the items to their end. */
export async function playToEnd(options: PlayerOptions, mediaItems: readonly MediaItem[]): Promise<void> {
  const player = await create(options);
  player.setMediaItems(mediaItems);
  player.prepare();
  player.play();
  await new Promise<void>((resolve, reject) => {
    player.on('error', reject);
    player.on('playbackState', (state) => state === 'ended' && resolve());
  });
}

declare global {
  /** This module, in a page that was opened with it as its entry. */
  const app: typeof import('./player-page');
}
