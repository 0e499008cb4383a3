import { expect } from 'vitest';
import { startDemo } from '../../../../apps/demo/src/server/start-demo';
import { test as base } from '../../src/test';

/** `test`, with the demo's own server as the origin. */
export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern.
  origin: async ({}, use) => {
    const origin = await startDemo();
    await use(origin);
    await origin.close();
  },
});

/** Opens the demo at a desktop width, with its player as the global `player`. */
export async function openDemo(openPage) {
  const page = await openPage();
  await page.puppeteer.setViewport({ width: 980, height: 1000 });
  await page.waitFor(() => document.querySelector('#playlist li'));
  await page.evaluate(() => void (window.player = document.querySelector('exo-player').player));
  return page;
}

/** Hides the player's controls, which would cover the pixels that a test reads. */
export function hideControls(page) {
  return page.evaluate(() => document.querySelector('exo-player').setAttribute('controls', 'false'));
}

/** Which second of the film the screen shows, by the nearest picture in its storyboard. Undefined if none is near. */
export async function filmSecondOnScreen(page, selector = 'exo-player') {
  const png = await page.puppeteer.screenshot({ encoding: 'base64', optimizeForSpeed: true });
  return page.evaluate(
    async (png, selector) => {
      const load = async (url) => createImageBitmap(await (await fetch(url)).blob());
      const shrink = (image, ...area) => {
        const context = new OffscreenCanvas(16, 9).getContext('2d', { willReadFrequently: true });
        context.imageSmoothingQuality = 'high';
        context.drawImage(image, ...area, 0, 0, 16, 9);
        // Subtitles are lower down.
        return context.getImageData(0, 0, 16, 6).data;
      };
      window.tiles ??= await load('media/film/storyboard.jpg').then((sheet) =>
        Array.from({ length: 32 }, (_, index) => shrink(sheet, (index % 8) * 192, (index >> 3) * 108, 192, 108)),
      );
      const { x, y, width, height } = document.querySelector(selector).getBoundingClientRect();
      const seen = shrink(await load(`data:image/png;base64,${png}`), x, y, width, height);
      const errors = tiles.map((tile) => tile.reduce((sum, value, at) => sum + Math.abs(value - seen[at]), 0));
      const least = Math.min(...errors);
      return least / seen.length < 8 ? errors.indexOf(least) : undefined;
    },
    png,
    selector,
  );
}

/** Waits until the screen shows a moment of the film between two of its seconds. */
export function expectFilm(page, from, to, selector) {
  return expect.poll(() => filmSecondOnScreen(page, selector)).toSatisfy((second) => second >= from && second <= to);
}
