import { allPlayerCommands, initialPlayerState, SimpleBasePlayer, SingleWindowTimeline } from '@exoweb/common';
import { readImage } from '../../src/probes/read-pixels';
import { $, createPlayer, view } from './view-page';

export * from './view-page';

/** The second players that the view has asked for. */
export const previewPlayers = [];

export function allowPreviews() {
  view.previews = {
    createPlayer(surface) {
      const player = createPlayer({
        surface,
        videoOutput: 'canvas',
        buffering: { maxBufferMs: 0 },
        http: { rangeBytes: 2 ** 18 },
      });
      const release = player.release.bind(player);
      player.release = () => {
        player.isReleased = true;
        release();
      };
      previewPlayers.push(player);
      return player;
    },
  };
}

/** Makes the page's long timers run thirty times as fast. */
export function hastenTimers() {
  const { setTimeout } = window;
  window.setTimeout = (task, delayMs) => setTimeout(task, delayMs >= 3000 ? delayMs / 30 : delayMs);
}

/** Gives the view a player that stands still in a window of the test's making. */
export function stage({ uri = 'staged', metadata, ...window }, state = {}) {
  const timeline = new SingleWindowTimeline({ mediaItem: { uri, metadata }, isSeekable: true, ...window });
  view.player = new (class extends SimpleBasePlayer {
    requests = [];
    getState() {
      return {
        ...initialPlayerState,
        supportedCommands: allPlayerCommands,
        playbackState: 'ready',
        timeline,
        ...state,
      };
    }
    handleRequest(request) {
      this.requests.push(request);
    }
  })();
}

/** Two base64 PNGs of 3 by 2 tiles. Tile `n` is the frame at `n` seconds of a fixture. */
export async function makeSheets(uri) {
  const video = Object.assign(document.createElement('video'), { src: uri });
  await new Promise((resolve) => (video.onloadeddata = resolve));
  const canvas = Object.assign(document.createElement('canvas'), { width: 480, height: 180 });
  const sheets = [];
  for (let tile = 0; tile < 12; tile++) {
    video.currentTime = tile + 0.1;
    await new Promise((resolve) => (video.onseeked = resolve));
    canvas.getContext('2d').drawImage(video, (tile % 3) * 160, (Math.floor(tile / 3) % 2) * 90, 160, 90);
    if (tile % 6 === 5) sheets.push(canvas.toDataURL().split(',')[1]);
  }
  return sheets;
}

export const shownFrame = () => readImage($('exo-video').surface.querySelector('video, canvas'))?.number;

export const boxOf = (selector) => $(selector).getBoundingClientRect().toJSON();

/** Lays `#probe` over a part of the view, as the probes cannot find what is in a shadow root. */
export function probe(selector) {
  const element = document.querySelector('#probe') ?? document.body.appendChild(document.createElement('div'));
  const { x, y, width, height } = boxOf(selector);
  element.id = 'probe';
  element.style.cssText = `position: fixed; pointer-events: none; left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
}

/** A letter for each pixel along the bar in a base64 PNG: played, ad, buffered, rail or (a dot) nothing. */
export async function readBar(png) {
  const bitmap = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (char) => char.charCodeAt(0))]));
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
  context.drawImage(bitmap, 0, 0);
  const { x, y, width, height } = boxOf('.time-bar');
  const { data } = context.getImageData(x, y + height / 2, width, 1);
  return Array.from({ length: width }, (_, at) => {
    const [red, green, blue] = data.subarray(at * 4);
    if (red > 200 && blue < 80) return green > 150 ? 'a' : 'p';
    return green > 110 ? 'b' : green > 50 ? 'r' : '.';
  }).join('');
}
