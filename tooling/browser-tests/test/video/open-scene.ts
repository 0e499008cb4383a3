import { expect } from 'vitest';

/** Opens a page that has had no gesture, with a scene on one thread and one output path. */
export async function openScene(openPage, setup) {
  const page = await openPage({
    entry: new URL('scene-page.ts', import.meta.url),
    workers: [new URL('scene-worker.ts', import.meta.url)],
    autoplay: 'blocked',
  });
  await page.evaluate((setup) => app.addOutput(setup), setup);
  return {
    page,
    call: (method, ...args) => page.evaluate((method, args) => app.call(method, args), method, args),
    async expectOnScreen(expected, message) {
      await expect.poll(() => page.frameOnScreen(), { message }).toMatchObject(expected);
    },
    async colourAt(x, y) {
      const png = await page.puppeteer.screenshot({ encoding: 'base64' });
      return page.evaluate((...args) => app.colourAt(...args), png, x, y);
    },
  };
}
