import { fileURLToPath } from 'node:url';
import { clipIdOf, fixturePath, MEDIA_DIRECTORY } from '@exoweb/fixtures';
import { startOrigin } from '@exoweb/origin';
import { expect } from 'vitest';
import { test as base } from '../../src/test';
import { expectOnScreen } from './open-player';

const built = (path) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern.
  origin: async ({}, use) => {
    const origin = await startOrigin({
      mounts: {
        '/': built('apps/demo/dist'),
        '/player': built('packages/player/dist/browser'),
        '/media': MEDIA_DIRECTORY,
      },
    });
    await use(origin);
    await origin.close();
  },
});

test('the demo plays, pauses and seeks a sample, opens files, and shows an error as text', async ({ openPage }) => {
  const page = await openPage({ autoplay: 'blocked' });
  await page.puppeteer.setViewport({ width: 640, height: 1000 });
  const textOf = (id) => page.evaluate((id) => document.getElementById(id).textContent, id);
  const expectText = (id, pattern) => expect.poll(() => textOf(id)).toMatch(pattern);

  await page.click('#samples button');
  await expectOnScreen(page, {
    clipId: clipIdOf('h264-aac-long.mp4'),
    number: expect.toSatisfy((number) => number > 5),
  });
  await expect.poll(async () => (await page.audio()).samples.some((sample) => sample > 0.05)).toBe(true);
  await page.click('#play');
  await expectText('status', /H\.264 and AAC: paused$/);

  await page.click('#seek');
  const positionMs = await page.evaluate(() => document.querySelector('#seek').valueAsNumber);
  expect(positionMs).toBeCloseTo(6000, -3);
  await expectOnScreen(page, { number: Math.floor((positionMs * 30) / 1000) });
  await expectText('time', /^0:0[56] \/ 0:12$/);

  await (await page.puppeteer.$('#file')).uploadFile(fixturePath('vp8-vorbis.webm'));
  await expectOnScreen(page, { clipId: clipIdOf('vp8-vorbis.webm') });

  await page.puppeteer.type('#url', 'media/<b>absent.mp4\n');
  await expectText('error', /404/);
  await expectText('status', /<b>absent\.mp4: stopped$/);
  expect([await textOf('play'), await page.evaluate(() => document.querySelectorAll('b').length)]).toEqual([
    'Retry',
    0,
  ]);

  const session = await page.puppeteer.createCDPSession();
  const data = { items: [], files: [fixturePath('slow/h264.mp4')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 200, data });
  await expectOnScreen(page, { clipId: clipIdOf('slow/h264.mp4'), number: 9 });
  await expectText('status', /^h264\.mp4: ended$/);
  expect(await textOf('error')).toBe('');
});
