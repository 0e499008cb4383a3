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

/**
 * Resolves when a prepared player has decoded as far ahead as it will. One that plays the moment that it is ready has
 * only 400 ms of sound in hand, which a busy machine can use up, so that start is left to the realtime tests.
 * It counts packets in and out of the decoder, so settle before a seek as well as after it.
 */
export async function settle(subject = player) {
  const sleep = (durationMs) => new Promise((resolve) => setTimeout(resolve, durationMs));
  while (subject.playbackState === 'buffering') await sleep(10);
  // The audio renderer lets pictures go first for 250 ms.
  await sleep(300);
  for (let lastCount = -1; ; await sleep(40)) {
    if (subject.error) throw subject.error;
    const { queuedInputCount = 0, renderedCount = 0, skippedCount = 0 } = (await subject.getCounters()).audio ?? {};
    if (queuedInputCount === lastCount && renderedCount + skippedCount >= queuedInputCount - 1) return;
    lastCount = queuedInputCount;
  }
}

export async function playSettled(...items) {
  load(...items);
  await settle();
  player.play();
}

/** Muted playback does not wait for the AudioContext, and making a browser's first can block the page for a second. */
export async function playMuted(...items) {
  player.setMuted(true);
  load(...items);
  while (probes.audioContextStates().length === 0) await new Promise((resolve) => setTimeout(resolve, 10));
  await settle();
  player.play();
}

export function block(durationMs) {
  for (const endMs = performance.now() + durationMs; performance.now() < endMs;);
}
