import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';

const FILM = 'slow/h264-aac-long.mp4';
const adBreak = (id, startMs) => ({ id, startMs, ads: [{ durationMs: 2000, skipOffsetMs: 0 }] });

test("previews show the content's frames between stitched breaks, also once those have changed", async ({
  openPage,
}) => {
  const page = await openPage({ entry: new URL('../ui/time-bar-page.ts', import.meta.url) });
  const item = { uri: `/media/${FILM}`, adBreaks: [adBreak('pre', 0)] };
  await page.evaluate(async (item) => {
    app.create();
    app.allowPreviews();
    await app.load(item);
    app.player.skipAd();
    await app.until(() => !app.player.isPlayingAd && app.player.playbackState === 'ready');
  }, item);
  const expectPreview = async (fraction, number) => {
    const { x, y, width, height } = await page.evaluate(() => app.boxOf('.time-bar'));
    await page.puppeteer.mouse.move(x + width * fraction, y + height / 2);
    const read = () => page.evaluate(() => app.probe('.time-bar-picture')).then(() => page.frameOnScreen('#probe'));
    await expect.poll(read).toMatchObject({ clipId: clipIdOf(FILM), number });
  };

  await expectPreview(0, 10);
  const updated = { ...item, adBreaks: [...item.adBreaks, adBreak('mid', 5000)] };
  await page.evaluate((item) => app.player.replaceMediaItem(0, item), updated);
  await page.waitFor(() => app.player.durationMs < 9000);
  await expectPreview(5.1 / 8, 45);
  expect(await page.evaluate(() => app.$('.time-bar-markers').children.length)).toBe(1);
});
