import { clipIdOf, findBeeps, findGaps, findSound } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { bundle } from '../../src/bundle';
import { test } from '../../src/test';

const WORKLET = await bundle(new URL('../../../../packages/output/src/audio/audio-worklet.ts', import.meta.url));
const FILM = 'slow/h264-aac-long.mp4';
const IMAGE = 'image/lossless.webp';
const AD = 'slow/h264-aac.mp4';

async function open({ openPage, origin }, clip, breaks, { uri = `/media/${FILM}`, timeouts } = {}) {
  origin.route('/bundles/audio-worklet.js', WORKLET);
  const page = await openPage({ entry: new URL('client-side-page.ts', import.meta.url) });
  await page.recordFrames();
  await page.evaluate((...what) => app.prepare(...what), { uri, clip }, breaks, timeouts);
  return page;
}

const framesOf = (file, ...numbers) => numbers.map((number) => [clipIdOf(file), number]);
const shown = async (page) =>
  (await page.frames()).filter(({ clipId }) => clipId !== undefined).map(({ clipId, number }) => [clipId, number]);

test('a pre-roll, a pod between keyframes and a post-roll play with no gap, on the same decoders', async ({
  openPage,
  origin,
}) => {
  const breaks = [
    [0, [AD, 0, 400]],
    [600, [AD, 800, 1200], [AD, 1400, 1800]],
    ['end', [AD, 800, 1200]],
  ];
  const page = await open({ openPage, origin }, { endMs: 1200 }, breaks);
  await page.evaluate(() => app.untilReady(400).then(app.playToEnd));
  await expect
    .poll(() => shown(page))
    .toEqual([
      ...framesOf(AD, 0, 1),
      ...framesOf(FILM, 0, 1, 2),
      ...framesOf(AD, 4, 5, 7, 8),
      ...framesOf(FILM, 3, 4, 5),
      ...framesOf(AD, 4, 5),
    ]);
  const { samples, sampleRate } = await page.audio();
  const { start, end } = findSound(samples, sampleRate);
  const toMs = (index) => ((index - start) * 1000) / sampleRate;
  expect(findGaps(samples, sampleRate)).toEqual([]);
  expect([...findBeeps(samples, sampleRate), end].map(toMs)).toEqual(
    [0, 400, 1200, 2200, 2600, 2800].map((ms) => expect.closeTo(ms, -0.6)),
  );
  expect(await page.evaluate(() => [app.decoders, app.log])).toEqual([
    { VideoDecoder: 1, AudioDecoder: 1 },
    ['0/0', '600/0', '600/1', 'end/0'].flatMap((ad) => [`start ${ad}`, `complete ${ad}`]),
  ]);
  expect(origin.requests.filter(({ path }) => path.endsWith(FILM))).toHaveLength(1);
});

const played = (ad) => [`start ${ad}`, `complete ${ad}`];

test('a seek over a break plays its HLS, DASH and image ads but not its broken one, and lands where asked', async ({
  openPage,
  origin,
}) => {
  const pod = [['missing.mp4'], ['hls/ts/index.m3u8', 0, 400], ['dash/template/index.mpd', 0, 400], [IMAGE, 0, 300]];
  const page = await open({ openPage, origin }, { endMs: 5800 }, [[2000, ...pod]], { timeouts: { mediaMs: 60_000 } });
  await page.evaluate(() => app.untilReady());
  await expect.poll(() => shown(page)).toHaveLength(1);
  await page.evaluate(() => (app.player.seekTo(5400), app.playToEnd()));
  await expect
    .poll(() => shown(page))
    .toEqual([
      ...framesOf(FILM, 0),
      ...framesOf('hls/ts', 0, 1),
      ...framesOf('dash/template', 0, 1),
      ...framesOf(IMAGE, 0),
      ...framesOf(FILM, 27, 28),
    ]);
  expect((await page.evaluate(() => app.log)).sort()).toEqual(
    ['ad-playback-failed', 'error 2000/0', ...['2000/1', '2000/2', '2000/3'].flatMap(played)].sort(),
  );
});

test('a stream goes on from a stalled ad with no segment fetched twice', async ({ openPage, origin }) => {
  origin.fault(`/media/${AD}`, { stallAfterBytes: 100 });
  const options = { uri: '/media/hls/ts/index.m3u8', timeouts: { mediaMs: 200 } };
  const page = await open({ openPage, origin }, { startMs: 800, endMs: 1600 }, [[1200, [AD]]], options);
  await page.evaluate(() => app.playToEnd());
  await expect.poll(() => shown(page)).toEqual(framesOf('hls/ts', 4, 5, 6, 7));
  expect((await page.evaluate(() => app.log)).sort()).toEqual(['ad-timeout', 'error 1200/0']);
  const segments = origin.requests.map(({ path }) => path).filter((path) => path.endsWith('.m2t'));
  expect(segments).not.toEqual([]);
  expect(segments).toEqual([...new Set(segments)]);
  await expect.poll(() => origin.openRequestCount).toBe(0);
});
