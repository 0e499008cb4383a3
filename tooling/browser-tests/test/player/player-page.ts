// The built files, as an app with no bundler loads them.
import { createPlayer } from '/player/exoweb.js';

export let player;
export const errors = [];
export const warnings = [];
export const states = [];

export function create(options = {}) {
  player = createPlayer({ surface: document.querySelector('#stage'), ...options });
  player.on('error', ({ code, message }) => errors.push({ code, message }));
  player.on('warning', ({ code, message }) => warnings.push({ code, message }));
  player.on('playbackState', (state) => states.push(state));
}

/** Names are those of fixtures, relative to the page, unless they are paths or items already. */
export function load(...items) {
  player.setMediaItems(
    items.map((item) => (item.uri ? item : { uri: /^(\/|\w+:)/.test(item) ? item : `media/${item}` })),
  );
  player.prepare();
}

export function play(...items) {
  load(...items);
  player.play();
}

/** Resolves when the player is in the state, and rejects with its error. */
export function until(state) {
  return new Promise((resolve, reject) => {
    const check = () => {
      if (player.error) reject(player.error);
      else if (player.playbackState === state) resolve();
      else return;
      stop();
    };
    const stop = player.on('events', check);
    check();
  });
}

export function block(durationMs) {
  for (const endMs = performance.now() + durationMs; performance.now() < endMs;);
}
