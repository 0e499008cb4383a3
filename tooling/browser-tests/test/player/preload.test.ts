import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayerPage } from './open-player';

const FILE = 'slow/h264-aac-long.mp4';
const PATHS = [FILE, 'hls/ts/index.m3u8', 'dash/timeline/index.mpd'];

test('preloaded items play while the origin is stalled, in an engine that had to restart', async ({
  openPage,
  origin,
}) => {
  origin.fault('/player/exoweb-worker.js', { status: 404, times: 1 });
  const page = await openPlayerPage(openPage);
  await page.evaluate((paths) => {
    const target = { stage: 'samples', durationMs: 1500 };
    window.items = paths.map((path) => ({ uri: `media/${path}` }));
    app.create({ preload: { ahead: [target, target], behind: [target, target] } });
    app.player.preloader.setItems(items, 0);
  }, PATHS);
  await page.waitFor(() => app.errors.length > 0);
  await page.evaluate(() => (app.player.setMuted(true), app.player.prepare()));
  const states = () => page.evaluate(async () => (await app.player.preloader.getStatus()).map(({ state }) => state));
  await expect.poll(states).toEqual(['loaded', 'loaded', 'loaded']);
  await expect.poll(() => origin.openRequestCount).toBe(0);

  const media = () => origin.requests.filter(({ path }) => path.startsWith('/media/'));
  const preloaded = media();
  for (const { path } of preloaded) origin.fault(path, { stall: true });
  origin.setLink({ delayMs: 60_000 });
  for (const [index, name] of [FILE, 'hls/ts', 'dash/timeline', FILE].entries()) {
    await page.evaluate((item) => (app.player.setMediaItem(items[item]), app.player.play()), index % 3);
    await page.waitFor(() => app.player.currentPositionMs > 250);
    await page.evaluate(() => app.player.pause());
    await expectOnScreen(page, { clipId: clipIdOf(name), number: expect.toSatisfy((number) => number > 0) });
  }
  const key = ({ path, headers }) => `${path} ${headers.range}`;
  const later = media().slice(preloaded.length);
  expect(later.filter((request) => request.bytesSent > 0)).toEqual([]);
  // One track may have asked for a segment past the target when the other reached it. That request is cut, and made again.
  const wanted = preloaded.filter(({ path }) => !/(chunk-0-20480|chunk-1-76800|index-2)\./.test(path)).map(key);
  expect(later.map(key).filter((each) => wanted.includes(each))).toEqual([]);
  expect(await page.evaluate(() => [app.errors.length, app.warnings])).toEqual([1, []]);
});
