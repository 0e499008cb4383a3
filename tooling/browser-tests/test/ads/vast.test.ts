import { clipIdOf, inlineAd, MEDIA_DIRECTORY, vast, vmap, wrapperAd } from '@exoweb/fixtures';
import { startOrigin } from '@exoweb/origin';
import { expect } from 'vitest';
import { test } from '../../src/test';
import { openPlayer, range } from '../player/open-player';

const CONTENT = 'slow/h264-aac.mp4';
const STARTED = ['impression', 'creativeView', 'start'];
const PLAYED = [...STARTED, 'firstQuartile', 'midpoint', 'thirdQuartile', 'complete'];
const ONE_SECOND_OF_HLS = `#EXTM3U
#EXT-X-TARGETDURATION:1
#EXT-X-MAP:URI="/media/hls/fmp4/index-init.mp4"
#EXTINF:1,
/media/hls/fmp4/index-0.m4s
#EXT-X-ENDLIST`;

const framesOf = (clip, from, to) => range(from, to).map((number) => `${clipIdOf(clip)}:${number}`);
const under = (name, events) => events.map((event) => `/${name}/${event}`);
const pathsOf = ({ requests }) => requests.map(({ path }) => path).sort();
const credentialsOf = ({ requests }) => [
  ...new Set(requests.flatMap(({ headers }) => [headers.cookie, headers.authorization]).filter(Boolean)),
];

test('VMAP breaks play frame by frame, once each, and each tracker is requested once', async ({
  openPage,
  origin,
  onTestFinished,
}) => {
  const server = await startOrigin({ mounts: { '/media': MEDIA_DIRECTORY }, cors: true });
  const tracker = await startOrigin();
  onTestFinished(() => Promise.all([server.close(), tracker.close()]));
  const track = (name) => tracker.url(`/${name}`);
  const segment = (path) => [{ uri: `/media/hls/${path}-0.m2t`, type: 'video/mp2t' }];
  const skippable = { id: 'skippable', media: '/media/slow/vp9-opus.webm', skipOffset: '0%' };
  server.fault('/tag', { redirectTo: '/ads/vmap.xml' });
  server.route(
    '/ads/vmap.xml',
    vmap(
      { timeOffset: 'start', source: vast(wrapperAd({ uri: 'pre.xml', track: track('wrapper') })), track: track('1') },
      { timeOffset: '00:00:01.600', source: 'pod.xml', track: track('2') },
      { timeOffset: 'end', source: vast(inlineAd({ media: segment('ladder-ts/low'), track: track('post') })) },
    ),
  );
  server.route('/ads/pre.m3u8', ONE_SECOND_OF_HLS);
  server.route(
    '/ads/pre.xml',
    vast(inlineAd({ media: [{ uri: 'pre.m3u8', type: 'application/x-mpegURL' }], track: track('pre') })),
  );
  server.route(
    '/ads/pod.xml',
    vast(
      inlineAd({ sequence: 1, media: segment('ts/index'), track: track('mid') }),
      inlineAd({ sequence: 2, media: '/missing.mp4', track: track('missing') }),
      // It stands alone, so it plays only in place of the missing one.
      inlineAd({ ...skippable, clickThrough: '/shop', track: track('skipped') }),
    ),
  );

  const page = await openPlayer(openPage, { http: { headers: { authorization: 'secret' }, credentials: 'include' } });
  const shown = async () => (await page.frames()).map(({ clipId, number }) => `${clipId}:${number}`);
  await page.evaluate(
    (uri, tagUri) => {
      document.cookie = 'viewer=1';
      return app.playSettled({ uri, ads: { tagUri } });
    },
    `/media/${CONTENT}`,
    server.url('/tag'),
  );
  await page.waitFor(() => app.player.currentAd?.id === 'skippable' && app.player.currentPositionMs > 0);
  await page.evaluate(() => {
    app.player.reportAdClick();
    app.player.skipAd();
    return app.until('ended');
  });

  const skippedCount = (await shown()).filter((frame) => frame.startsWith(`${clipIdOf('slow/vp9-opus.webm')}:`)).length;
  expect(skippedCount).toSatisfy((count) => count > 0 && count < 10);
  const sequence = [
    ...framesOf('hls/fmp4', 0, 5),
    ...framesOf(CONTENT, 0, 8),
    ...framesOf('hls/ts', 0, 5),
    ...framesOf('slow/vp9-opus.webm', 0, skippedCount),
    ...framesOf(CONTENT, 8, 10),
    ...framesOf('hls/ladder-ts/low', 0, 5),
  ];
  await expect.poll(shown).toEqual(sequence);

  await page.evaluate(() => {
    app.player.seekTo(1400);
    return app.until('ended');
  });
  await expect.poll(shown).toEqual([...sequence, ...framesOf(CONTENT, 7, 10)]);

  // How far the skipped ad had got depends on how busy the machine is.
  const hits = () => pathsOf(tracker).filter((path) => !/^\/skipped\/(\w+Quartile|midpoint)/.test(path));
  await expect
    .poll(hits)
    .toEqual(
      [
        ...['wrapper', 'pre', 'mid', 'post'].flatMap((name) => under(name, PLAYED)),
        ...under('skipped', [...STARTED, 'click', 'skip']),
        ...under('1', ['breakStart', 'breakEnd']),
        ...under('2', ['breakStart', 'breakEnd', 'error/401']),
        '/missing/error/401',
      ].sort(),
    );
  expect(pathsOf(server).filter((path) => path.endsWith('.xml'))).toEqual(
    under('ads', ['pod.xml', 'pre.xml', 'vmap.xml']),
  );
  expect([origin, server, tracker].map((each) => credentialsOf(each).sort())).toEqual([['secret', 'viewer=1'], [], []]);
  expect(await page.evaluate(() => app.warnings.map(({ code }) => code))).toEqual(['ad-playback-failed']);
});

test('a bad tag costs only a warning, the app may send cookies, and a beacon outlives the player', async ({
  openPage,
  origin,
}) => {
  const page = await openPlayer(openPage, { ads: { credentials: 'include', macros: { PAGEURL: 'a/b' } } });
  const uri = `/media/${CONTENT}`;
  const load = (ads) =>
    page.evaluate(
      (item) => {
        document.cookie = 'viewer=1';
        app.load(item);
        return app.until('ready');
      },
      { uri, ads },
    );
  const hasLoadedCode = () => pathsOf(origin).some((path) => path.includes('vast-session'));
  await load(undefined);
  expect(hasLoadedCode()).toBe(false);

  await load({ tagUri: '/?[PAGEURL]' });
  expect(hasLoadedCode()).toBe(true);
  expect(origin.requests.find(({ url }) => url === '/?a%2Fb').headers.cookie).toBe('viewer=1');
  expect(await page.evaluate(() => app.warnings)).toEqual([
    { code: 'ad-load-failed', message: expect.stringContaining('is an HTML page') },
  ]);

  const tag = vast(inlineAd({ media: origin.url(uri), skipOffset: '0%', track: origin.url('/t') }));
  await load({ tagUri: `data:text/xml,${encodeURIComponent(tag)}` });
  await page.evaluate(() => {
    app.player.skipAd();
    app.player.release();
  });
  const beacons = () => origin.requests.filter(({ path }) => path.startsWith('/t/'));
  await expect.poll(beacons).toMatchObject([{ path: '/t/skip', headers: { cookie: 'viewer=1' } }]);
});
