import { bundle } from '../../src/bundle';
import { test as base } from '../../src/test';

const entry = new URL('sink-page.ts', import.meta.url);
const WORKLET = await bundle(new URL('../../../../packages/output/src/audio/audio-worklet.ts', import.meta.url));

export const test = base.extend({
  open: async ({ openPage, origin }, use) => {
    origin.route('/bundles/audio-worklet.js', WORKLET);
    await use((options) => openPage({ entry, ...options }));
  },
});

/** Waits for the end, and for the recording to catch up with it. */
export async function recordToEnd(page) {
  await page.waitFor(() => app.renderer.isEnded);
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 100)));
  return page.audio();
}
