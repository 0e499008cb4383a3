import { readFixture } from '@exoweb/fixtures';
import { startTestOrigin } from '@exoweb/browser-tests';
import { extractAll } from '@exoweb/test-utils';
import { describe, expect } from 'vitest';
import { test } from '../../src/test';
import { expectOnScreen, expectWholeSound, openPlayerPage, THREADS } from './open-player';

const openCustomPage = (openPage) =>
  openPage({
    entry: new URL('custom-page.ts', import.meta.url),
    workers: ['custom-worker.ts', 'broken-worker.ts'].map((name) => new URL(name, import.meta.url)),
  });

describe.for(THREADS)('on the %s thread', (thread) => {
  test.for(['h264-aac-long.mp4', 'vp9-opus-long.webm'])(
    'a custom LoadControl and Renderer take effect on %s',
    async (file, { openPage }) => {
      const page = await openCustomPage(openPage);
      await page.evaluate(
        (thread, file) => (app.createCustom(thread), app.load(file), app.until('ready')),
        thread,
        file,
      );
      await page.waitFor(() => app.player.bufferedPositionMs >= 2000 && !app.player.isLoading);
      expect(await page.evaluate(() => app.player.bufferedPositionMs)).toBeLessThan(4000);

      await page.evaluate(
        () => (
          app.player.sendMessage({ type: 'ping', payload: 7 }),
          app.player.seekTo(11_000),
          app.player.play(),
          app.until('ended')
        ),
      );
      await expectOnScreen(page, { number: 359 });
      const reports = await page.evaluate(() => app.reports);
      const { format, samples } = (await extractAll(readFixture(file))).tracks.find(
        (track) => track.format.type === 'audio',
      );
      const lastSecond = (packets) => packets.filter(({ timeUs }) => timeUs >= 11_000_000);
      expect(lastSecond(reports)).toEqual(lastSecond(samples).map(({ timeUs }) => ({ codec: format.codec, timeUs })));
      expect(reports).toContainEqual({ pong: 7 });
      expect((await page.audio()).samples.some((sample) => sample !== 0)).toBe(false);
    },
  );

  test('headers and the request hook reach the server', async ({ openPage, origin }) => {
    const page = await openPlayerPage(openPage);
    await page.evaluate((thread) => {
      app.create({
        thread,
        http: { headers: { 'x-app': 'demo' }, onRequest: async ({ uri }) => ({ uri: `${uri}?token=1` }) },
      });
      app.load('h264.mp4');
    }, thread);
    await expectOnScreen(page, { number: 0 });
    expect(origin.requests.filter(({ headers }) => headers['x-app']).map(({ url }) => url)).toEqual([
      '/media/h264.mp4?token=1',
    ]);
  });
});

test("what an app's worker throws while it starts is the player's error", async ({ openPage }) => {
  const page = await openCustomPage(openPage);
  await page.evaluate(() => (app.createCustom('worker', 'broken-worker'), app.load('h264.mp4')));
  await page.waitFor(() => app.errors.length > 0);
  expect(await page.evaluate(() => app.errors)).toEqual([
    { code: 'worker-failed', message: expect.stringContaining('no licence') },
  ]);
  page.takeErrors();
});

test('the browser build plays when it is served from another origin', async ({ openPage }) => {
  const other = await startTestOrigin();
  try {
    const page = await openPlayerPage(openPage);
    await page.evaluate(async (url) => {
      const player = (await new Function('url', 'return import(url)')(url)).createPlayer({
        surface: document.querySelector('#stage'),
      });
      player.setMediaItem({ uri: 'media/av1-opus.mp4' });
      player.prepare();
      await app.settle(player);
      player.play();
      window.player = player;
    }, other.url('/player/exoweb.js'));
    await page.waitFor(() => player.playbackState === 'ended');
    await expectOnScreen(page, { number: 59 });
    await expectWholeSound(page, 2);
  } finally {
    await other.close();
  }
});
