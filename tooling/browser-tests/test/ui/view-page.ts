import { ForwardingPlayer } from '@exoweb/common';
import { PlayerView } from '@exoweb/ui';
import 'media-chrome/media-mute-button.js';
import 'media-chrome/media-time-display.js';
import { createPlayer } from '/player/exoweb.js';

export { readFrame } from '@exoweb/fixtures/signal';
export { defaultUiStrings } from '@exoweb/ui';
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
  player.setSurface(view.surface);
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

const shown = (selector) =>
  [...view.shadowRoot.querySelectorAll(selector)].filter(
    (element) => !element.inert && element.checkVisibility({ visibilityProperty: true }),
  );
const nameOf = (element) => element.ariaLabel ?? element.textContent;

/** The names of the controls that are laid out. Finding them so is not a user gesture. */
export const shownControls = () => shown('button, input, [role=slider]').map(nameOf);

/** The buttons that are smaller than a size, that leave the view, or that meet another. */
export function misplacedButtons(size) {
  const frame = view.getBoundingClientRect();
  const boxes = shown('button').map((button) => [nameOf(button), button.getBoundingClientRect()]);
  const overlap = (a, b) =>
    Math.max(0, Math.min(a.right, b.right) - Math.max(a.left, b.left)) *
    Math.max(0, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
  const isWrong = (box) =>
    Math.min(box.width, box.height) < size ||
    overlap(box, frame) < box.width * box.height - 1 ||
    boxes.some(([, other]) => other !== box && overlap(box, other) > 1);
  return boxes.filter(([, box]) => isWrong(box)).map(([name]) => `${name} at ${frame.width}`);
}

/** The parts that a wrapping element would not know to export. */
export function unlistedParts() {
  const names = [...view.shadowRoot.querySelectorAll('[part]')].flatMap((element) => [...element.part]);
  return names.filter((name) => !PlayerView.partNames.includes(name));
}

/** Gives the view a player that counts its listeners, and returns a function that reads the count. */
export function countListeners() {
  const listeners = new Set();
  view.player = new (class extends ForwardingPlayer {
    on(name, listener) {
      const stop = super.on(name, listener);
      listeners.add(stop);
      return () => (listeners.delete(stop), stop());
    }
  })(player);
  player.setSurface(view.surface);
  return () => listeners.size;
}

/** The level of the sound in the last 50 ms, where 1 is a fixture's tone. */
export const loudness = () => probes.audioPeak(50) * 10;
