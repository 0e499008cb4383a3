import { clipIdOf } from '@exoweb/fixtures';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { expectNoComplaints, expectNoStall, framesOf, shownFrames } from '../hls/hls-checks';
import { openPlayer, playToEnd, range } from '../player/open-player';

const CLASS = 'CLASS="com.apple.hls.interstitial"';
const assetOf = (name) => `/media/hls/${name}/index.m3u8`;

function serve(origin, path, body) {
  origin.handle(path, (_, response) => response.end(body));
}

test('pre-, mid- and post-rolls show each of their frames in turn', async ({ openPage, origin }) => {
  const tag = (id, seconds, rest) =>
    `#EXT-X-DATERANGE:ID="${id}",${CLASS},START-DATE="2026-01-01T00:00:0${seconds}Z",${rest}`;
  const playlist = (...lines) => ['#EXTM3U', '#EXT-X-TARGETDURATION:1', ...lines, '#EXT-X-ENDLIST'].join('\n');
  const main = playlist(
    '#EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00Z',
    ...range(0, 3).map((n) => `#EXTINF:1,\n/media/hls/ts/index-${n}.m2t`),
    tag('pre', 0, `CUE="PRE",X-ASSET-URI="${assetOf('fmp4')}",X-PLAYOUT-LIMIT=0.4,X-RESUME-OFFSET=0`),
    tag('mid', 0.6, 'X-ASSET-LIST="list.json",X-PLAYOUT-LIMIT=1.4,X-RESUME-OFFSET=2'),
    tag('post', 0, `CUE="POST",X-ASSET-URI="${assetOf('single-file-ts')}",X-PLAYOUT-LIMIT=0.4`),
  );
  const assets = [
    { URI: 'second.m3u8', DURATION: 1 },
    { URI: assetOf('single-file-fmp4'), DURATION: 3 },
  ];
  serve(origin, '/film/main.m3u8', main);
  serve(origin, '/film/list.json', JSON.stringify({ ASSETS: assets }));
  const init = '#EXT-X-MAP:URI="/media/hls/fmp4/index-init.mp4"';
  serve(origin, '/film/second.m3u8', playlist(init, '#EXTINF:1,', '/media/hls/fmp4/index-0.m4s'));

  const page = await openPlayer(openPage);
  await playToEnd(page, '/film/main.m3u8');
  await expect
    .poll(() => shownFrames(page))
    .toEqual([
      ...framesOf('hls/fmp4', 0, 2),
      ...framesOf('hls/ts', 0, 3),
      ...framesOf('hls/fmp4', 0, 5),
      ...framesOf('hls/single-file-fmp4', 0, 2),
      ...framesOf('hls/ts', 13, 15),
      ...framesOf('hls/single-file-ts', 0, 2),
    ]);
  await expectNoStall(page);
});

test('a live break takes the place of as many frames as it has', async ({ openPage, origin }) => {
  const LAP = 40;
  const page = await openPlayer(openPage);
  // Every two seconds, so that one comes soon however long the player takes to start.
  const attributes = () => `${CLASS},X-ASSET-URI="${assetOf('fmp4')}",X-PLAYOUT-LIMIT=0.6`;
  origin.live('/live', { dateRanges: { everyMs: 2000, durationMs: 0, attributes } });
  const adId = clipIdOf('hls/fmp4');
  await page.evaluate(() => app.play('/live/index.m3u8'));
  const findBreak = (frames) =>
    frames.findIndex(({ clipId }, at) => at > 1 && clipId === adId && frames[at - 1].clipId !== adId);
  const hasPassed = (frames) => findBreak(frames) > 0 && frames.length >= findBreak(frames) + 5;
  await expect.poll(async () => hasPassed(await shownFrames(page))).toBe(true);

  const frames = await shownFrames(page);
  const [before, ...rest] = frames.slice(findBreak(frames) - 1);
  expect(before.number % 10).toBe(9);
  expect(rest.slice(0, 5)).toEqual([
    ...framesOf('hls/fmp4', 0, 3),
    ...[4, 5].map((step) => ({ ...before, number: (before.number + step) % LAP })),
  ]);
  await expectNoComplaints(page);
});
