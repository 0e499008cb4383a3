import { ProgressiveMediaSource } from '@exoweb/exoplayer';
import { AdsMediaSource } from '@exoweb/exoplayer/ads';
import { logEvents, trackPlaybackStats } from '@exoweb/exoplayer/analytics';
import { fakeItem, FakeMediaSource, testPlayer } from '@exoweb/test-utils';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ad, adsRig, breakAt, scriptedLoader } from '../ads/ads-rig';
import { fixtureRig, HOST, watch } from './analytics-rig';

const near = (value) => expect.closeTo(value, -0.5);
const rigOf = (...ids) => watch(testPlayer(ids.map((id) => fakeItem(id, 2000))));

test('time is split between joining, playing, pausing and seeking, and can be read at any moment', async () => {
  const rig = fixtureRig(['hls/ts/index.m3u8'], {
    buffering: {
      minBufferMs: 1000,
      maxBufferMs: 1000,
      bufferForPlaybackMs: 100,
      bufferForPlaybackAfterRebufferMs: 100,
    },
  });
  await rig.playUntil({ state: 'ready' });
  await rig.clock.advance(300);
  rig.player.pause();
  await rig.clock.advance(450);
  expect(rig.stats.current).toMatchObject({ joinTimeMs: 200, playTimeMs: 300, pauseTimeMs: 450, endReason: undefined });
  rig.player.play();
  rig.player.seekTo(3200);
  await rig.runUntil({ state: 'ended' });
  expect(rig.of('positionJumped')).toMatchObject([{ reason: 'seek', fromMs: near(300), positionMs: 3200 }]);
  expect(rig.ended).toMatchObject([{ pauseTimeMs: 450, seekCount: 1, seekTimeMs: 100, stallCount: 0 }]);
  expect(rig.stats.current).toBeUndefined();
});

test('an item that is left before it is ready is abandoned, and keeps its cancelled load', async () => {
  const rig = fixtureRig(['hls/ts/index.m3u8', 'slow/h264-aac.mp4']);
  rig.player.prepare();
  await rig.clock.advance(50);
  rig.player.removeMediaItem(0);
  await rig.runUntil({ state: 'ready' });
  expect(rig.of('loadCancelled')).toMatchObject([{ playbackId: 1, kind: 'manifest', mediaItemIndex: undefined }]);
  expect(rig.ended).toMatchObject([{ endReason: 'left', abandonedCount: 1, joinTimeMs: undefined }]);
  expect(rig.stats.current).toMatchObject({ playbackId: 2, joinTimeMs: 100, seekCount: 0 });
});

test('a playback ends when it is left, ends or is released, and playing again is another', async () => {
  const rig = rigOf('a', 'b');
  await rig.playUntil({ positionMs: 500 });
  rig.player.seekToNextMediaItem();
  await rig.runUntil({ state: 'ended' });
  rig.player.seekTo(1000);
  await rig.runUntil({ positionMs: 1250 });
  rig.player.release();
  expect(rig.of('playbackEnded').map((end) => [end.playbackId, end.mediaItem.id, end.reason, end.positionMs])).toEqual([
    [1, 'a', 'left', 500],
    [2, 'b', 'ended', 2000],
    [3, 'b', 'released', 1250],
  ]);
  expect(rig.stats.total).toMatchObject({ playbackCount: 3, playTimeMs: 2750, seekCount: 0 });
  expect(rig.clock.pendingTaskCount).toBe(0);
});

test('a seek back out of an item that is queued again keeps its playback', async () => {
  const rig = rigOf('a');
  rig.player.setRepeatMode('one');
  await rig.playUntil({ positionMs: 1500 });
  rig.player.seekTo(0);
  await rig.runUntil(() => rig.ended.length === 1);
  expect(rig.ended).toMatchObject([{ playbackId: 1, playTimeMs: 3500, seekCount: 1 }]);
});

test('ads are told apart within their item', async () => {
  const rig = watch(adsRig([breakAt(0, ad('pre')), breakAt(2000, ad('one'), ad('two'))]));
  await rig.playUntil({ state: 'ended' });
  const playing = rig.of('stateChanged').filter(({ playbackState }) => playbackState === 'ready');
  expect(playing.map(({ ad }) => (ad ? `${ad.groupId}/${ad.indexInGroup}` : 'film'))).toEqual([
    '0/0',
    'film',
    '2000/0',
    '2000/1',
    'film',
  ]);
  expect(rig.ended).toMatchObject([{ playTimeMs: 7000, adTimeMs: 3000, stallCount: 0, seekCount: 0 }]);
});

test('a late listener is told what is under way, and knows that it missed the join', async () => {
  for (const isFirst of [true, false]) {
    const rig = isFirst ? testPlayer([fakeItem('a', 2000)]) : rigOf('a');
    await rig.playUntil({ positionMs: 500 });
    const stats = trackPlaybackStats(rig.player);
    await rig.clock.advance(700);
    stats.stop();
    await rig.clock.advance(100);
    expect(stats.current).toMatchObject({ playbackId: 1, playTimeMs: 700, joinTimeMs: undefined });
  }
});

test('a listener that throws, or releases the player, disturbs nothing', async () => {
  const reportError = vi.fn();
  vi.stubGlobal('reportError', reportError);
  onTestFinished(() => void vi.unstubAllGlobals());
  const plain = testPlayer([fakeItem('a', 1000), fakeItem('b')]);
  plain.player.addAnalyticsListener(({ type }) => {
    if (type === 'playbackEnded') plain.player.release();
    throw new Error('mine');
  });
  const rig = watch(plain);
  await rig.playUntil(() => rig.ended.length === 2);
  expect(rig.ended.map(({ endReason }) => endReason)).toEqual(['ended', 'released']);
  expect(reportError).toHaveBeenCalledTimes(rig.events.length);
});

test('a custom source reports about its own item, only while somebody listens, and is logged on one line', async () => {
  const { player, clock } = testPlayer();
  const sources = ['a', 'b'].map((id) => new FakeMediaSource({ mediaItem: { uri: `https://me:pw@x.test/${id}?t=1` } }));
  const prepare = vi.spyOn(sources[1], 'prepare');
  player.setMediaSources(sources);
  player.prepare();
  await clock.advance();
  const { analytics } = prepare.mock.calls[0][0];
  expect(analytics.isActive).toBe(false);
  analytics.report({ type: 'custom', name: 'unheard' });
  const lines = [];
  const filter = ({ type }) => type === 'custom' || type === 'playbackStarted';
  const stop = logEvents(player, { log: (line) => lines.push(line), filter });
  analytics.report({ type: 'custom', name: 'tried\n\x1b[2J seg.ts?token=1' });
  await clock.advance();
  stop();
  expect(analytics.isActive).toBe(false);
  expect(lines).toEqual([
    '   0.000 #1 item 0 @0.00 playbackStarted https://x.test/a',
    '   0.000 #2 item 1 custom tried [2J seg.ts',
  ]);
});

test('each seek of a scrub counts once, and none as a stall', async () => {
  const rig = fixtureRig(['hls/ts/index.m3u8']);
  await rig.playUntil({ state: 'ready' });
  rig.player.setScrubbingModeEnabled(true);
  for (const positionMs of [3000, 2000, 1000]) rig.player.seekTo(positionMs);
  await rig.clock.advance(1000);
  rig.player.setScrubbingModeEnabled(false);
  await rig.runUntil({ positionMs: 1200 });
  expect(rig.stats.current).toMatchObject({ seekCount: 3, stallCount: 0, playTimeMs: near(200) });
});

test("an ad's load and decoders are its own, while the content plays", async () => {
  const adsLoader = scriptedLoader([
    breakAt(1000, { state: 'available', mediaItem: { uri: `${HOST}slow/h264-aac.mp4?ad` } }),
  ]);
  const configure = (builder, options) => {
    const createMediaSource = (mediaItem) => new ProgressiveMediaSource({ ...options, mediaItem });
    builder.setMediaSourceFactory({
      createMediaSource: (item) =>
        new AdsMediaSource({ source: createMediaSource(item), adsLoader, adMediaSourceFactory: { createMediaSource } }),
    });
  };
  const rig = fixtureRig(['slow/h264-aac.mp4'], { configure });
  await rig.playUntil(() => rig.player.isPlayingAd);
  const inAd = { groupId: '1000', indexInGroup: 0 };
  const loads = rig.of('loadStarted');
  expect(loads.filter(({ uri }) => uri.endsWith('?ad'))).toMatchObject([{ playbackId: 1, ad: inAd }]);
  expect(loads.filter(({ ad }) => ad)).toHaveLength(1);
  expect(rig.of('decoderReused').slice(0, 2)).toMatchObject([{ ad: inAd }, { ad: inAd }]);
});
