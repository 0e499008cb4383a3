import { expect } from 'vitest';

/** Waits for a frame on screen. What the view draws over the picture is hidden meanwhile, but keeps its focus. */
export async function expectPicture(page, frame) {
  await page.evaluate(() => {
    window.veil = new CSSStyleSheet();
    veil.replaceSync('media-controller > :not(exo-video), media-controller::after { filter: opacity(0) }');
    app.view.shadowRoot.adoptedStyleSheets.push(veil);
  });
  await expect.poll(() => page.frameOnScreen()).toMatchObject(frame);
  await page.evaluate(() => veil.replaceSync(''));
}
