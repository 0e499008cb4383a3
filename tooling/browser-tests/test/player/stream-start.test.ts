import { clipIdOf, readFixture } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, openPlayerPage } from './open-player';

const countOf = (origin, path) => origin.requests.filter((request) => request.path === path).length;

test('the content decides between a file and a stream, from one request, and a file loads no streaming code', async ({
  openPage,
  origin,
}) => {
  origin.route('/film.m3u8', readFixture('slow/h264-aac.mp4'));
  origin.route('/media/hls/ts/play', readFixture('hls/ts/index.m3u8'));
  const page = await openPlayerPage(openPage);
  await page.evaluate(() => (app.create(), app.load('slow/vp9-opus.webm'), app.until('ready')));
  const hasHlsCode = async () => {
    const scripts = origin.requests.filter(({ path }) => path.startsWith('/player/'));
    const texts = await Promise.all(scripts.map(async ({ path }) => (await fetch(origin.url(path))).text()));
    return texts.some((text) => text.includes('TARGETDURATION'));
  };
  expect(await hasHlsCode()).toBe(false);

  await page.evaluate(() => app.load('/media/hls/ts/play'));
  await expectOnScreen(page, { clipId: clipIdOf('hls/ts'), number: 0 });
  expect(await hasHlsCode()).toBe(true);

  // A new player, so that it is the page that asks.
  await page.evaluate(() => (app.player.release(), app.create(), app.load('/film.m3u8')));
  await expectOnScreen(page, { clipId: clipIdOf('slow/h264-aac.mp4'), number: 0 });
  expect([countOf(origin, '/media/hls/ts/play'), countOf(origin, '/film.m3u8')]).toEqual([1, 1]);
});

test("the page asks for a manifest while its worker starts, and the surface's device pixels cap the quality", async ({
  openPage,
  origin,
}) => {
  const uri = '/media/hls/ladder-fmp4/index.m3u8';
  const page = await openPlayerPage(openPage);
  origin.fault('/player/exoweb-worker.js', { stall: true, times: 1 });
  await page.evaluate((uri) => {
    document.querySelector('#stage').style.cssText = 'width: 160px; height: 90px';
    app.create({ adaptation: { initialEstimateBps: 1e8 } });
    app.load(uri);
  }, uri);
  await expect.poll(() => [countOf(origin, uri), countOf(origin, '/player/exoweb-worker.js')]).toEqual([1, 1]);
  origin.resume();
  await expectOnScreen(page, { clipId: clipIdOf('hls/ladder-fmp4/low'), number: 0 });
  expect(countOf(origin, uri)).toBe(1);

  // A new player, whose meter has measured nothing.
  await page.evaluate(() => (app.player.release(), app.create({ adaptation: { initialEstimateBps: 1e8 } })));
  await page.puppeteer.setViewport({ width: 400, height: 300, deviceScaleFactor: 2 });
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await page.evaluate((uri) => app.load(uri), uri);
  await expect.poll(() => page.evaluate(() => [devicePixelRatio, app.player.videoSize?.width])).toEqual([2, 320]);
});
