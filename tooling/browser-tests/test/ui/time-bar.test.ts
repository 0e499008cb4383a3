import { clipIdOf, readFixture } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { control } from './open-view';

const FILM = 'slow/h264-aac-long.mp4';
const SHEET_SOURCE = 'slow/vp9-opus-long.webm';

async function openBar(openPage) {
  const page = await openPage({ entry: new URL('time-bar-page.ts', import.meta.url) });
  await page.evaluate(() => {
    app.create();
    app.view.style.setProperty('--exo-accent-color', '#f00');
  });
  return page;
}

/** The point on the bar that is a fraction of the way along. */
async function pointAt(page, fraction) {
  const { x, y, width, height } = await page.evaluate(() => app.boxOf('.time-bar'));
  return [x + width * fraction, y + height / 2];
}

const hover = async (page, fraction) => page.puppeteer.mouse.move(...(await pointAt(page, fraction)));
const textOf = (page, selector) => page.evaluate((selector) => app.$(selector).textContent, selector);
const valueText = (page) => page.evaluate(() => app.$('.time-bar').ariaValueText);
const isScrubbing = (page) => page.evaluate(() => app.player.scrubbingModeEnabled);
const hasPicture = (page) => page.evaluate(() => app.$('.time-bar-picture').checkVisibility({ opacityProperty: true }));

async function expectPreview(page, name, number) {
  const read = async () => {
    await page.evaluate(() => app.probe('.time-bar-picture'));
    return page.frameOnScreen('#probe');
  };
  await expect.poll(read).toMatchObject({ clipId: clipIdOf(name), number });
}

/** Reads the `<video>`, as the controls lie over the picture on screen. */
const expectFrame = (page, number) => expect.poll(() => page.evaluate(() => app.shownFrame())).toBe(number);

test('a mouse, a finger and keys land on the exact frame, and scrubbing always ends', async ({ openPage }) => {
  const page = await openBar(openPage);
  const { mouse, keyboard, touchscreen } = page.puppeteer;
  await page.evaluate((film) => app.load(film, 'slow/h264.mp4'), FILM);
  const slider = await control(page, 'slider', 'Seek');
  const grab = async (seconds) => {
    await hover(page, seconds / 12);
    await mouse.down();
    expect(await isScrubbing(page)).toBe(true);
  };

  // The picture and the thumb follow a drag, even one that strays from the bar.
  await grab(2.5);
  await expectFrame(page, 12);
  const [x] = await pointAt(page, 7.7 / 12);
  await mouse.move(x, 20, { steps: 5 });
  const thumb = await page.evaluate(() => app.boxOf('.time-bar-thumb'));
  expect(thumb.x + thumb.width / 2).toBeCloseTo(x, 0);
  await expectFrame(page, 38);
  await mouse.move((await pointAt(page, 4.3 / 12))[0], 20);
  await mouse.up();
  await expectFrame(page, 21);
  expect(await isScrubbing(page)).toBe(false);
  expect(await valueText(page)).toBe('4 seconds of 12 seconds');
  expect(await page.evaluate(() => app.$('.time-bar').hasAttribute('previewing'))).toBe(false);

  await grab(9.1);
  await expectFrame(page, 45);
  await keyboard.press('Escape');
  expect(await isScrubbing(page)).toBe(false);
  await hover(page, 0.9);
  await mouse.up();
  await expectFrame(page, 21);

  await page.evaluate(() => addEventListener('pointerdown', ({ pointerId }) => (window.pointerId = pointerId), true));
  await grab(1.1);
  await expectFrame(page, 5);
  await page.evaluate(() => app.$('.time-bar').dispatchEvent(new PointerEvent('pointercancel', { pointerId })));
  expect(await isScrubbing(page)).toBe(false);
  await mouse.up();
  await expectFrame(page, 21);

  for (const [key, number] of [
    ['ArrowRight', 46],
    ['ArrowDown', 21],
    ['End', 59],
    ['PageDown', 10],
    ['Home', 0],
    ['ArrowUp', 25],
    ['ArrowLeft', 0],
    ['PageUp', 50],
  ]) {
    await slider.press(key);
    await expectFrame(page, number);
  }
  await keyboard.down('ArrowLeft');
  await keyboard.down('ArrowLeft');
  expect(await isScrubbing(page)).toBe(true);
  await keyboard.up('ArrowLeft');
  expect(await isScrubbing(page)).toBe(false);
  await expectFrame(page, 0);

  // While it plays the thumb moves, and the slider that has the focus keeps quiet.
  await page.evaluate(() => {
    app.player.setPlaybackSpeed(4);
    app.player.play();
    return app.until(() => app.player.currentPositionMs > 1200);
  });
  const { positionMs, thumbMs } = await page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    const [bar, thumb] = [app.boxOf('.time-bar'), app.boxOf('.time-bar-thumb')];
    const positionMs = app.player.currentPositionMs;
    return { positionMs, thumbMs: ((thumb.x + thumb.width / 2 - bar.x) / bar.width) * 12_000 };
  });
  expect(thumbMs).toBeGreaterThan(positionMs / 2);
  expect(await valueText(page)).toBe('0 seconds of 12 seconds');
  await page.evaluate(() => app.player.pause());
  expect(await valueText(page)).toMatch(/^[1-9]/);

  await touchscreen.touchStart(...(await pointAt(page, 0.9)));
  await touchscreen.touchMove(...(await pointAt(page, 6.5 / 12)));
  await expectFrame(page, 32);
  expect(await isScrubbing(page)).toBe(true);
  await touchscreen.touchEnd();
  await expect.poll(() => isScrubbing(page)).toBe(false);
  await expectFrame(page, 32);

  // A drag does not carry over into another item, or outlast the view's hold on the player.
  await grab(3);
  await page.evaluate(() => app.player.seekToNextMediaItem());
  await hover(page, 0.8);
  await mouse.up();
  expect(await page.evaluate(() => [app.player.scrubbingModeEnabled, app.player.currentPositionMs])).toEqual([
    false,
    0,
  ]);
  await page.waitFor(() => app.player.playbackState === 'ready');
  await grab(0);
  await page.evaluate(() => app.withhold('seekInCurrentMediaItem'));
  expect(await isScrubbing(page)).toBe(false);
  await mouse.up();
  await mouse.click(...(await pointAt(page, 0.5)));
  expect(await page.evaluate(() => [app.$('.time-bar').ariaDisabled, app.player.currentPositionMs])).toEqual([
    'true',
    0,
  ]);
});

test('ranges, chapters, ad markers and live windows are drawn in their places', async ({ openPage }) => {
  const page = await openBar(openPage);
  const { width } = await page.evaluate(() => app.boxOf('.time-bar'));
  /** The runs of one colour along the bar, each as its letter and the percentage at which it ends. */
  const readRuns = async () => {
    const row = await page.evaluate((png) => app.readBar(png), await page.puppeteer.screenshot({ encoding: 'base64' }));
    const runs = [...row.matchAll(/(.)\1+/g)];
    return runs.map((run) => run[1] + Math.round(((run.index + run[0].length) / width) * 100)).join(' ');
  };
  const title = '<img src=x onerror="throw 1"><b>Two</b>';
  const chapters = [{ startMs: 0, title: 'One' }, { startMs: 30_000, endMs: 70_000, title }, { startMs: 80_000 }];
  const periods = [
    { uid: 'a', durationUs: 50e6, adPlaybackState: { groups: [{ timeUs: 40e6, ads: [{ state: 'played' }] }] } },
    { uid: 'b', durationUs: 50e6, adPlaybackState: { groups: [{ timeUs: 9.5e6 }, { timeUs: 'end' }] } },
  ];
  const stage = (...args) => page.evaluate((...args) => app.stage(...args), ...args);
  await stage(
    { durationUs: 100e6, periods, metadata: { chapters } },
    { positionMs: 10_000, bufferedPositionMs: 50_000 },
  );
  // The thumb reaches a hundredth past the position.
  await expect.poll(readRuns).toBe('p11 b30 .30 b50 r59 a60 r70 .70 r80 .80 r99 a100');

  await hover(page, 0.655);
  expect([await textOf(page, '.time-bar-chapter'), await textOf(page, '.time-bar-time')]).toEqual([title, '1:05']);
  expect(await valueText(page)).toBe('10 seconds of 1 minute 40 seconds, One');
  await hover(page, 0.75);
  expect(await textOf(page, '.time-bar-chapter')).toBe('');
  await page.puppeteer.mouse.move(0, 0);

  const many = Array.from({ length: 5000 }, (_, index) => ({ startMs: index * 1000, title: `Part ${index}` }));
  await stage({ durationUs: 5000e6, metadata: { chapters: many } });
  await expect.poll(async () => (await readRuns()).split('.').length).toBeCloseTo(width / 8, -1);
  await hover(page, 0.5);
  expect(await textOf(page, '.time-bar-chapter')).toBe('Part 2500');

  const live = { durationUs: 100e6, defaultPositionUs: 100e6, isDynamic: true, live: {} };
  await stage(live, { positionMs: 30_000 });
  await hover(page, 0.495);
  expect([await textOf(page, '.time-bar-time'), await valueText(page)]).toEqual([
    '−0:50',
    '1 minute 10 seconds behind live',
  ]);
  await page.puppeteer.mouse.click(...(await pointAt(page, 0.99)));
  const seeks = await page.evaluate(() => app.view.player.requests.filter(({ type }) => type === 'seek'));
  expect(seeks).toMatchObject([{ command: 'seekToDefaultPosition' }]);
  await page.puppeteer.mouse.move(0, 0);
  await stage(live, { positionMs: 98_000 });
  await expect.poll(readRuns).toBe('p100');
  await stage({ ...live, isSeekable: false });
  await expect.poll(readRuns).toBe('.100');
  await stage({}, { positionMs: 3_661_000 });
  await expect.poll(readRuns).toBe('r100');
  await stage({ durationUs: 100e6, isSeekable: false }, { positionMs: 40_000 });
  await expect.poll(readRuns).toBe('p40 r100');
});

test('previews come from a storyboard, a second player or DASH tiles', async ({ openPage, origin }) => {
  const page = await openBar(openPage);
  await page.evaluate(() => app.allowPreviews());
  const load = (item) => page.evaluate((item) => app.load(item), item);
  const released = () => page.evaluate(() => app.previewPlayers.map((player) => player.isReleased === true));
  const sheets = await page.evaluate((name) => app.makeSheets(`/media/${name}`), SHEET_SOURCE);
  sheets.forEach((sheet, index) => origin.route(`/boards/${index + 1}.png`, Buffer.from(sheet, 'base64')));

  const time = (seconds) => `00:${String(seconds).padStart(2, '0')}.000`;
  const cues = Array.from({ length: 12 }, (_, tile) => {
    const uri = tile === 4 ? 'file:///1.png' : tile === 5 ? 'missing.png' : `${Math.floor(tile / 6) + 1}.png`;
    return `${time(tile)} --> ${time(tile + 1)}\n${uri}#xywh=${(tile % 3) * 160},${(Math.floor(tile / 3) % 2) * 90},160,90`;
  });
  origin.route('/boards/index.vtt', ['WEBVTT', ...cues].join('\n\n'));
  origin.fault('/moved.vtt', { redirectTo: '/boards/index.vtt' });
  await load({ uri: `/media/${FILM}`, metadata: { storyboardUri: '/moved.vtt' } });
  const stage = await page.evaluate(() => app.boxOf('media-controller'));
  for (const seconds of [0.1, 11.9, 7.5]) {
    await hover(page, seconds / 12);
    await expectPreview(page, SHEET_SOURCE, Math.floor(seconds) * 5);
    const { left, right } = await page.evaluate(() => app.boxOf('.time-bar-picture'));
    expect([left > stage.left, right < stage.right]).toEqual([true, true]);
  }
  for (const seconds of [4.5, 5.5]) {
    await hover(page, seconds / 12);
    await expect.poll(() => hasPicture(page)).toBe(false);
  }
  await load({ uri: `/media/${FILM}`, clip: { startMs: 6000 }, metadata: { storyboardUri: '/moved.vtt' } });
  await hover(page, 3.5 / 6);
  await expectPreview(page, SHEET_SOURCE, 45);
  expect(await released()).toEqual([]);

  // A file's own keyframes, which leave the main player where it was.
  await load({ uri: `/media/${FILM}`, subtitles: [{ uri: '/none.vtt' }] });
  await hover(page, 3.1 / 12);
  await expectPreview(page, FILM, 15);
  await hover(page, 8.3 / 12);
  await expectPreview(page, FILM, 40);
  await expectFrame(page, 0);
  await page.puppeteer.mouse.move(0, 0);

  const requestsOf = async (uri, hoverOver) => {
    await page.puppeteer.mouse.move(0, 0);
    await load(uri);
    await page.waitFor(() => !app.player.isLoading && app.player.bufferedPositionMs >= 5900);
    const before = origin.requests.length;
    await hoverOver();
    const paths = origin.requests.slice(before).map(({ path }) => path);
    return paths.filter((path) => /m4s$|png$/.test(path)).map((path) => path.split('/').at(-1));
  };
  const ofLadder = await requestsOf('dash/ladder/index.mpd', async () => {
    await hover(page, 4.1 / 6);
    await expectPreview(page, 'dash/ladder/low', 20);
  });
  expect(ofLadder.sort()).toEqual(['0-5.m4s', '0-init.m4s']);

  const tiles = `<AdaptationSet contentType="image" mimeType="image/png">
    <SegmentTemplate media="/boards/$Number$.png" duration="3"/><Representation id="t" bandwidth="1" width="480" height="180">
    <EssentialProperty schemeIdUri="http://dashif.org/guidelines/thumbnail_tile" value="3x2"/></Representation></AdaptationSet>`;
  const manifest = new TextDecoder().decode(await readFixture('dash/ladder/index.mpd'));
  origin.route('/media/dash/ladder/tiles.mpd', manifest.replace('</Period>', `${tiles}</Period>`));
  const ofTiles = await requestsOf('dash/ladder/tiles.mpd', async () => {
    for (const tile of [10, 8, 1, 5]) {
      await hover(page, (tile + 0.7) / 12);
      await expectPreview(page, SHEET_SOURCE, tile * 5);
    }
  });
  expect([...new Set(ofTiles)]).toEqual(['2.png', '1.png']);

  expect(await released()).toEqual([true, true, false]);
  await page.evaluate(() => app.hastenTimers());
  await page.puppeteer.mouse.move(0, 0);
  await expect.poll(released).toEqual([true, true, true]);

  // None is made while the main player is waiting for data, and one that gets no picture goes when the pointer does.
  origin.fault('/stalled.mp4', { stall: true });
  const stageStalled = (playbackState) =>
    page.evaluate((playbackState) => {
      const tracks = { groups: [{ id: 'v', type: 'video', isSelected: true, tracks: [] }] };
      app.stage({ uri: '/stalled.mp4', durationUs: 12e6 }, { tracks, playbackState });
    }, playbackState);
  await stageStalled('buffering');
  await hover(page, 0.5);
  // A timer that is set after the bar's, and is longer, runs after it.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 150)));
  expect(await released()).toHaveLength(3);
  await stageStalled('ready');
  await hover(page, 0.6);
  await expect.poll(released).toEqual([true, true, true, false]);
  await page.evaluate(() => {
    app.$('.time-bar').dispatchEvent(new PointerEvent('pointerleave'));
    return new Promise((resolve) => setTimeout(resolve, 150));
  });
  expect(await released()).toEqual([true, true, true, true]);
  await hover(page, 0.7);
  await expect.poll(released).toHaveLength(5);
  await page.evaluate(() => app.view.remove());
  await expect.poll(released).not.toContain(false);
});
