import { createPlayer } from '/player/exoweb.js';
import { SubtitleView } from '../../../../packages/ui/src/subtitles/subtitle-view';

SubtitleView.define();

export const stage = document.querySelector('#stage');
export const view = document.createElement('exo-subtitle-view');
export const violations = [];
document.addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));
stage.style.cssText = 'position: absolute; top: 0; left: 0; width: 800px; height: 450px; background: #00f';
stage.append(view);

export function load(item, positionMs) {
  const surface = document.createElement('div');
  surface.style.height = '100%';
  stage.prepend(surface);
  view.player = createPlayer({ surface });
  view.player.setMediaItem(item, { startPositionMs: positionMs });
  view.player.prepare();
}

export const all = (selector) => [...view.shadowRoot.querySelectorAll(selector)];

export function painted() {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

export function rectOf(element) {
  const { left, right, top, bottom, width, height } = element.getBoundingClientRect();
  return { left, right, top, bottom, width, height, centreX: left + width / 2, centreY: top + height / 2 };
}

/** Each cue's box and text, once they have stopped moving. */
export async function boxes() {
  await painted();
  await Promise.all(view.shadowRoot.getAnimations().map((animation) => animation.finished));
  return all('[part=cue]').map((box) => ({
    ...rectOf(box),
    text: box.textContent,
    ink: rectOf(box.querySelector('[part=cue-text], [part=cue-image]')),
  }));
}

export function show(cues) {
  view.cues = cues;
  return boxes();
}

/** The colours of a screenshot at some points, as `#rrggbb`. */
export async function coloursAt(base64, points) {
  const bitmap = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]));
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
  context.drawImage(bitmap, 0, 0);
  const hex = (value) => value.toString(16).padStart(2, '0');
  return points.map(([x, y]) => `#${[...context.getImageData(x, y, 1, 1).data.slice(0, 3)].map(hex).join('')}`);
}

export async function png(colour, width, height) {
  const context = new OffscreenCanvas(width, height).getContext('2d');
  context.fillStyle = colour;
  context.fillRect(0, 0, width, height);
  return new Uint8Array(await (await context.canvas.convertToBlob()).arrayBuffer());
}
