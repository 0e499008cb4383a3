import { ForwardingPlayer } from '@exoweb/common';
import { PlayerView } from '@exoweb/ui';
import { createPlayer } from '/player/exoweb.js';

export { createPlayer };
export let player;
export let view;
/** What a Content-Security-Policy has refused. */
export const violations = [];
document.addEventListener('securitypolicyviolation', (event) =>
  violations.push(`${event.violatedDirective} ${event.blockedURI} ${event.sourceFile}:${event.lineNumber}`),
);

/** Puts a view on a new player in `#stage`. */
export function create({ width = 640, height = (width * 9) / 16, attributes = {}, playerOptions = {} } = {}) {
  PlayerView.define();
  player = createPlayer(playerOptions);
  view = document.createElement('exo-player-view');
  for (const [name, value] of Object.entries(attributes)) view.setAttribute(name, value);
  view.style.cssText = 'width: 100%; height: 100%';
  view.player = player;
  resize(width, height);
  document.querySelector('#stage').replaceChildren(view);
}

export function resize(width, height = (width * 9) / 16) {
  Object.assign(document.querySelector('#stage').style, { width: `${width}px`, height: `${height}px` });
}

/** Takes items, paths and the names of fixtures. Resolves when the player is ready, or has failed. */
export function load(...items) {
  player.setMediaItems(
    items.map((item) => (item.uri ? item : { uri: item.startsWith('/') ? item : `/media/${item}` })),
  );
  player.prepare();
  return until(() => player.playbackState !== 'buffering');
}

export async function until(predicate) {
  while (!predicate()) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** Gives the view a player that lacks some commands, but that would still carry them out. */
export function withhold(...commands) {
  view.player = new (class extends ForwardingPlayer {
    get availableCommands() {
      return new Set([...super.availableCommands].filter((command) => !commands.includes(command)));
    }
  })(player);
}

/** Finds an element in the view's shadow root. */
export const $ = (selector) => view.shadowRoot.querySelector(selector);

/** The name of what has the focus in the view. */
export function focused() {
  const element = view.shadowRoot.activeElement;
  return element && (element.getAttribute('aria-label') ?? element.textContent);
}

/** What a screen reader was last given to say. */
export const announced = () => $('.live-region').textContent;
