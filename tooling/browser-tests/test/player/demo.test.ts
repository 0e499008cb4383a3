import { clipIdOf, fixturePath, readFixture } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { FIXTURES } from '../../../../apps/demo/src/samples/fixtures';
import { SHOWCASE } from '../../../../apps/demo/src/samples/showcase';
import { axeViolations, click, control, press } from '../ui/open-view';
import { expectFilm, filmSecondOnScreen, hideControls, openDemo, test } from './open-demo';
import { expectOnScreen } from './open-player';

const SAMPLES = [...SHOWCASE, ...FIXTURES].flatMap(({ samples }) => samples);

function playSample(page, title) {
  return click(page, 'button', `${title} ${SAMPLES.find((sample) => sample.title === title).summary}`);
}

const textsOf = (page, selector) =>
  page.evaluate((selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent), selector);
const expectTexts = (page, selector, texts) => expect.poll(() => textsOf(page, selector)).toEqual(texts);
const expectClip = (page, name) => expectOnScreen(page, { clipId: clipIdOf(name) }, 'exo-player');

async function expectNewSound(page, action) {
  const { length } = (await page.audio().catch(() => ({ samples: [] }))).samples;
  await action();
  await expect.poll(async () => (await page.audio()).samples.slice(length).some((each) => each > 0.03)).toBe(true);
}

test('the film plays and adapts to the slider, and the plots follow only while they are seen', async ({ openPage }) => {
  const page = await openDemo(openPage);
  const readings = async (plot) =>
    (await control(page, 'group', plot)).$$eval('dd', (values) => values.map((value) => value.textContent));
  await page.waitFor(() => player.playbackState === 'ready');
  expect(await axeViolations(page, 'html')).toEqual([]);
  await hideControls(page);
  await expectFilm(page, 14, 16); // The poster.
  expect(await (await control(page, 'group', 'Code')).evaluate((code) => code.textContent)).toMatch(
    /^player.setMediaItem\({\n {2}uri: 'media\/film\/index.m3u8',[^]*player.play\(\);$/,
  );

  await press(page, 'slider', 'Bandwidth', 'Home');
  for (let step = 0; step < 4; step++) await page.puppeteer.keyboard.press('ArrowRight');
  await expectTexts(page, '#bandwidth-value', ['500 kbit/s']);
  await playSample(page, 'Adaptive DASH');
  await expectFilm(page, 0, 12);
  await expect.poll(() => readings('A/V sync')).toEqual([expect.stringMatching(/^-?\d+ ms$/)]);
  await expect.poll(() => readings('Bitrate')).toEqual(Array(2).fill(expect.stringMatching(/^[1-5]?\d\d kbit/)));
  expect(await readings('Dropped frames')).toEqual([expect.stringMatching(/^\d+$/)]);
  await expect.poll(async () => parseFloat(await readings('Buffer'))).toBeGreaterThan(0);
  expect(await page.evaluate(() => document.querySelector('.plot path').getAttribute('d'))).toMatch(/^M.*L60 /);

  await press(page, 'slider', 'Bandwidth', 'End');
  await (await control(page, 'heading', 'Statistics')).click();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await page.evaluate(() => {
    const getCounters = player.getCounters.bind(player);
    window.readCount = 0;
    player.getCounters = () => (readCount++, getCounters());
  });
  await playSample(page, 'Clips joined into one');
  await expectFilm(page, 21, 24);
  expect(await page.evaluate(() => player.durationMs)).toBe(10_000);
  await page.evaluate(() => player.seekTo(6000));
  await expectFilm(page, 13, 17);
  await playSample(page, 'Low-latency HLS');
  await expect.poll(() => textsOf(page, '#facts')).toEqual([expect.stringMatching(/avc1.* s behind live$/)]);
  await expectFilm(page, 0, 31);
  expect(await page.evaluate(() => readCount)).toBe(0);
  await (await control(page, 'heading', 'Statistics')).click();
  await page.waitFor(() => readCount > 0);
});

test('the playlist is edited, and takes URLs, files and subtitles, whose names stay text', async ({ openPage }) => {
  const page = await openDemo(openPage);
  const expectPlaylist = (...names) => expectTexts(page, '#playlist .play', names);
  const drop = (name, bytes) =>
    page.evaluate(
      (name, bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      name,
      [...bytes],
    );
  const subRip = (text) => Buffer.from(`1\n00:00:00,000 --> 00:01:00,000\n${text}\n`);
  const { keyboard, mouse } = page.puppeteer;
  await hideControls(page);

  await click(page, 'button', 'Add Gapless album to the playlist');
  await press(page, 'button', 'Remove A Day at the Lake');
  await expectPlaylist('First Stars', 'Green Curtain', 'Before the Thaw');
  await press(page, 'button', 'Move First Stars', 'ArrowDown');
  await keyboard.press('ArrowDown');
  await expectPlaylist('Green Curtain', 'Before the Thaw', 'First Stars');
  await (await control(page, 'button', 'Move First Stars')).hover();
  const { x, y } = await (await control(page, 'button', 'Move Green Curtain')).boundingBox();
  await mouse.down();
  await mouse.move(x + 10, y + 10, { steps: 4 });
  await mouse.up();
  await expectPlaylist('First Stars', 'Green Curtain', 'Before the Thaw');
  await expectNewSound(page, () => click(page, 'button', 'Green Curtain'));
  await expectTexts(page, '#title, #facts', ['Green Curtain', 'Exoweb · Northern Lights · opus']);
  expect(await page.evaluate(() => player.mediaMetadata.artwork.mimeType)).toBe('image/jpeg');

  await click(page, 'button', 'Clear');
  await drop('early.srt', subRip('Nothing'));
  await expectTexts(page, '#notice', [expect.stringMatching(/^Open something/)]);
  await (await control(page, 'textbox', 'Media URL')).type('media/<b>absent.mp4\n');
  await page.waitFor(() => player.error?.message.includes('404'));
  const [chooser] = await Promise.all([page.puppeteer.waitForFileChooser(), click(page, 'button', 'Choose files')]);
  await chooser.accept([fixturePath('slow/vp9.webm')]);
  await expectClip(page, 'slow/vp9.webm');
  await drop('<b>bold.mp4', readFixture('slow/h264-aac-long.mp4'));
  await expectClip(page, 'slow/h264-aac-long.mp4');
  await expectPlaylist('<b>absent.mp4', 'vp9.webm', '<b>bold.mp4');
  await expectTexts(page, '#title, b', ['<b>bold.mp4']);

  await page.evaluate(() => (player.pause(), player.seekTo(5000)));
  for (const text of ['First', 'Second']) {
    await drop(`${text}.srt`, subRip(text));
    await page.waitFor((text) => player.currentCues[0]?.text === text, text);
    await page.evaluate(() => player.setTrackSelectionParameters({ showsOnlyForcedText: true }));
  }
  await expectOnScreen(page, { clipId: clipIdOf('slow/h264-aac-long.mp4'), number: 25 }, 'exo-player');
  expect(await page.evaluate(() => [player.currentPositionMs, player.playWhenReady])).toEqual([5000, false]);

  await page.puppeteer.setViewport({ width: 360, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
  expect(await axeViolations(page, 'html')).toEqual([]);
});

test('only the page itself sets the bandwidth, which slows the media and not the scripts', async ({ origin }) => {
  const put = async (body, headers = { origin: origin.url('') }) =>
    (await fetch(origin.url('/bandwidth'), { method: 'PUT', body, headers })).status;
  const read = async (path) => (await fetch(origin.url(path))).text();
  expect([await put('100000', {}), await put('100000', { origin: 'null' })]).toEqual([403, 403]);
  expect([await put('0'), await put('fast'), await put('100000'.padEnd(99))]).toEqual([400, 400, 400]);
  expect(await read('/bandwidth')).toBe('5000000');
  expect([await put('100000'), await read('/bandwidth')]).toEqual([200, '100000']);

  // At this limit the picture takes 6 s, and the script would take longer.
  const picture = read('/media/film/poster.jpg').then(() => 'picture');
  expect(await Promise.race([picture, read('/player/exoweb-ui.js').then(() => 'script')])).toBe('script');
  await put('Infinity');
  await picture;
});

const PLAYED_SAMPLES = SAMPLES.filter(({ title }) => process.env.EXOWEB_THOROUGH || title === 'Ads');

test.for(PLAYED_SAMPLES)('the sample $title plays', async ({ title }, { openPage }) => {
  const page = await openDemo(openPage);
  await hideControls(page);
  await click(page, 'button', 'Clear');
  await expect.poll(() => filmSecondOnScreen(page)).toBeUndefined();
  await playSample(page, title);
  await page.waitFor(() => player.error || player.isPlaying || player.playbackState === 'ended');
  const { error, types } = await page.evaluate(() => ({
    error: player.error?.message,
    types: player.currentTracks.groups.filter(({ isSelected }) => isSelected).map(({ type }) => type),
  }));
  expect(error).toEqual(title === 'An error' ? expect.stringContaining('404') : undefined);
  if (error) return;

  expect(types.filter((type) => ['audio', 'video', 'image'].includes(type))).not.toEqual([]);
  if (types.includes('audio')) {
    await expect.poll(async () => (await page.audio()).samples.some((each) => Math.abs(each) > 0.03)).toBe(true);
  }
  if (types.includes('video') || types.includes('image')) {
    if (SHOWCASE.some(({ samples }) => samples.some((sample) => sample.title === title))) await expectFilm(page, 0, 31);
    else await expectOnScreen(page, { number: expect.any(Number) }, 'exo-player');
  }
  if (title !== 'HEVC') await expectTexts(page, '#notice', ['']);
});
