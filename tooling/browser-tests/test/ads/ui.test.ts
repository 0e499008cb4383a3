import { inlineAd, vast, vmap } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { axeViolations, click, control, hasControl, openView, press } from '../ui/open-view';

const LONG = '/media/slow/h264-aac-long.mp4';
const entry = new URL('ui-page.ts', import.meta.url);
const poll = (page, read) => expect.poll(() => page.evaluate(read));
const hits = (origin, event) => origin.requests.map(({ path }) => path).filter((path) => path.endsWith(`/${event}`));
/** Long enough that it never ends under a slow test. */
const ad = (id, options) => inlineAd({ id, media: LONG, skipOffset: '00:00:00', track: `/t/${id}`, ...options });

test('a viewer follows and skips ads by mouse and keyboard, and gets the content back', async ({
  openPage,
  origin,
}) => {
  const clickThrough = origin.url('/advertiser');
  const pod = vast(
    ad('a', { sequence: 1, skipOffset: '00:00:00.500', clickThrough }),
    ad('b', { sequence: 2, clickThrough }),
  );
  origin.route(
    '/ads.xml',
    vmap({ timeOffset: 'start', source: pod }, { timeOffset: '00:00:04', source: vast(ad('c')) }),
  );
  const metadata = { title: 'Film', chapters: [{ title: 'Opening', startMs: 0 }] };
  const page = await openView(openPage, { items: [{ uri: LONG, ads: { tagUri: 'ads.xml' }, metadata }] }, { entry });
  const look = () =>
    page.evaluate(() => ({
      texts: ['.ad-countdown', '.title', '.chapter'].map((name) =>
        app.$(name).checkVisibility() ? app.$(name).textContent : '',
      ),
      bar: [app.$('.time-bar').ariaDisabled, getComputedStyle(app.$('.time-bar-played')).backgroundColor],
      markers: app.$('.time-bar-markers').children.length,
    }));

  await expect.poll(look).toEqual({
    texts: [expect.stringMatching(/^Ad 1 of 2 · 0:\d\d$/), '', ''],
    bar: ['true', 'rgb(255, 204, 0)'],
    markers: 0,
  });
  expect(await page.evaluate(() => app.announced())).toBe('Ad 1 of 2');
  await click(page, 'button', 'Skip in 1');
  await press(page, 'slider', 'Seek', 'End');
  expect(await page.evaluate(() => [app.player.currentAd.id, app.player.currentPositionMs])).toEqual(['a', 0]);

  await click(page, 'button', 'Play');
  await poll(page, () => app.announced()).toBe('You can skip this ad');
  expect(await page.evaluate(() => Object.keys(app.handlers).sort())).toEqual(['pause', 'play', 'skipad', 'stop']);
  await click(page, 'link', 'Visit advertiser');
  expect(await page.evaluate(() => [app.player.playWhenReady, app.opened])).toEqual([
    false,
    ['/advertiser _blank noopener sponsored'],
  ]);
  expect(await axeViolations(page)).toEqual([]);
  for (const width of [240, 360, 640]) {
    await page.evaluate((width) => app.resize(width), width);
    await poll(page, () => app.$('media-controller').hasAttribute('compact')).toBe(width < 480);
    await poll(page, () => app.misplacedButtons(40)).toEqual([]);
  }
  await click(page, 'button', 'Skip ad');

  await poll(page, () => app.announced()).toBe('Ad 2 of 2');
  await press(page, 'link', 'Visit advertiser');
  await press(page, 'button', 'Skip ad');
  await expect.poll(look).toEqual({ texts: ['', 'Film', 'Opening'], bar: ['false', 'rgb(255, 61, 87)'], markers: 1 });
  expect(await page.evaluate(() => [app.announced(), app.focused()])).toEqual(['End of ads', 'Video player']);

  // A drag is not cut short by the break that it crosses.
  const { x, y, width, height } = await (await control(page, 'slider', 'Seek')).boundingBox();
  const { mouse } = page.puppeteer;
  await mouse.move(x + 5, y + height / 2);
  await mouse.down();
  await mouse.move(x + width * 0.75, y + height / 2);
  expect(await page.evaluate(() => app.player.contentPositionMs)).toBeLessThan(4000);
  await mouse.up();
  await poll(page, () => app.announced()).toBe('Ad');
  expect(await hasControl(page, 'link', 'Visit advertiser')).toBe(false);
  await click(page, 'button', 'Skip ad');
  await expect.poll(look).toMatchObject({ texts: ['', 'Film', 'Opening'], markers: 0 });
  expect(await page.evaluate(() => app.player.currentPositionMs / app.player.durationMs)).toBeCloseTo(0.75, 1);
  await expect.poll(() => hits(origin, 'click')).toEqual(['/t/a/click', '/t/b/click']);

  // A loader of the app's own may let any address through.
  const links = await page.evaluate(() =>
    ['https://localhost/', ' javascript:void 0', 'data:text/html,', '/relative'].map((clickThroughUri) => {
      const ads = [{ state: 'available', clickThroughUri }];
      const periods = [{ uid: '0', adPlaybackState: { groups: [{ id: 'x', timeUs: 0, ads }] } }];
      app.view.player = app.standIn({ periods }, { ad: { groupId: 'x', indexInGroup: 0, contentPositionMs: 0 } });
      return app.$('.ad-link').getAttribute('href');
    }),
  );
  expect(links).toEqual(['https://localhost/', null, null, null]);
});

test("an element with `ads` keeps to the content's time, and seeks when the break is over", async ({
  openPage,
  origin,
}) => {
  origin.route('/ads.xml', vast(ad('a')));
  origin.route(
    '/page.html',
    `<!doctype html><link rel="icon" href="data:,"><script type="module" src="/player/exoweb-ui.js"></script>
    <exo-player id="stage" src="/media/slow/h264.mp4" ads="ads.xml" muted autoplay></exo-player>`,
  );
  const page = await openPage({ path: '/page.html' });
  await page.waitFor(() => stage.player?.isPlayingAd && stage.player.currentPositionMs > 100);
  const read = () => [stage.currentTime, Math.round(stage.duration), stage.played.length, stage.audioTracks.length];
  expect(await page.evaluate(read)).toEqual([0, 2, 0, 0]);

  await page.evaluate(() => {
    stage.pause();
    stage.currentTime = 1.2;
  });
  expect(await page.evaluate(() => [stage.currentTime, stage.player.isPlayingAd])).toEqual([1.2, true]);
  await click(page, 'button', 'Skip ad');
  await poll(page, () => [stage.player.currentPositionMs, stage.player.isPlayingAd, stage.seeking]).toEqual([
    1200,
    false,
    false,
  ]);
  expect(await page.evaluate(read)).toEqual([1.2, 2, 0, 0]);
});
