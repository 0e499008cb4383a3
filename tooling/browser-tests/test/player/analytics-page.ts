import { trackPlaybackStats } from '/player/exoweb-analytics.js';
import { createPlayer } from '/player/exoweb.js';

export let player;
export let stats;
export let preparedMs;
export const events = [];
export const ended = [];
/** The player's own state changes, on the page's clock. */
export const states = [];

export function play(items) {
  player = createPlayer({ surface: document.querySelector('#stage') });
  player.addAnalyticsListener(({ mediaItem, ...event }) => {
    events.push({ ...event, id: mediaItem.id, isOwnItem: mediaItem === player.getMediaItemAt(event.mediaItemIndex) });
  });
  stats = trackPlaybackStats(player, { onPlaybackEnded: (figures) => ended.push(figures) });
  player.on('playbackState', (state) => states.push({ state, timeMs: performance.now() }));
  player.setMediaItems(items);
  preparedMs = performance.now();
  player.prepare();
  player.play();
}
