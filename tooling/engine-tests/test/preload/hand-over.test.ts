import { PreloadMediaSource } from '@exoweb/exoplayer/preload';
import { LiveDataSource, LiveStream } from '@exoweb/origin';
import { expect, test } from 'vitest';
import { feed, FILE, item, PreloadRig, samples } from './preload-rig';

const SHORT = { ahead: [samples(1300)] };
const DRM = { keys: { ['22'.repeat(16)]: '11'.repeat(16) } };
const SUBTITLES = [{ uri: 'https://a.test/a.vtt', isDefault: true }];
const files = { 'a.vtt': 'WEBVTT\n\n00:00.000 --> 00:01.000\nHello\n' };

/** How many bytes were loaded that had been loaded before. */
function repeatedBytes(rig) {
  const seen = new Map();
  let count = 0;
  for (const { spec, position, bytesLoaded } of rig.network.requests) {
    if (!seen.has(spec.uri)) seen.set(spec.uri, new Uint8Array(1 << 18));
    const range = seen.get(spec.uri).subarray(position, position + bytesLoaded);
    count += range.reduce((sum, flag) => sum + flag, 0);
    range.fill(1);
  }
  return count;
}

const output = (rig) => ['video', 'audio', 'text'].map((type) => rig[type].presented.map(({ sample }) => sample.data));
const digest = (rig) => output(rig).map((all) => [all.length, Buffer.concat(all).toString('base64')]);

test.each([
  ['a file', item('a', 'slow/two-languages.mp4')],
  ['a file from a position', item('a'), 9500],
  ['HLS', item('a', 'hls/ts/index.m3u8')],
  ['HLS with AES', item('a', 'hls/aes/index.m3u8'), 1500],
  ['DASH', item('a', 'dash/timeline/index.mpd')],
  ['DASH by byte ranges', item('a', 'dash/sidx/index.mpd')],
  ['a later period of DASH', item('a', 'dash/periods/index.mpd'), 2500],
  ['a clip', item('a', FILE, { clip: { startMs: 3300, endMs: 5000 } })],
  ['a clip of HLS', item('a', 'hls/fmp4/index.m3u8', { clip: { startMs: 1300 } })],
  ['encrypted media', item('a', 'slow/cenc.mp4', { drm: DRM })],
])('%s starts with no wait, plays as it would have, and loads no byte twice', async (_, mediaItem, startPositionMs) => {
  const plain = new PreloadRig();
  expect(await plain.start(mediaItem, startPositionMs)).toBeGreaterThan(40);
  await plain.playOut();

  const rig = new PreloadRig(SHORT);
  await rig.preload([{ mediaItem, startPositionMs }]);
  expect(rig.statusOf('a')).toMatchObject({ state: 'loaded', stage: 'samples' });
  await rig.clock.advance(60_000);
  expect([rig.connected, rig.clock.pendingTaskCount]).toEqual([[], 0]);

  expect(await rig.start({ ...mediaItem, id: 'relabelled' }, startPositionMs)).toBe(0);
  expect(rig.player.currentMediaItem.id).toBe('relabelled');
  await rig.playOut();
  expect(digest(rig)).toEqual(digest(plain));
  expect(repeatedBytes(rig)).toBeLessThanOrEqual(repeatedBytes(plain));
  expect([rig.made, rig.problems]).toEqual([['a'], []]);
});

test.each([FILE, 'hls/ladder-fmp4/index.m3u8'])('%s starts elsewhere than it was preloaded', async (path) => {
  const rig = new PreloadRig(SHORT);
  await rig.preload([item('a', path)]);
  await rig.start(item('a', path), 4000);
  rig.player.play();
  await rig.until({ positionMs: 4700 });
  expect(rig.times().toSorted()[0]).toBe(4000);
});

test('the player’s parameters choose what is preloaded, and may change up to the last moment', async () => {
  const ladder = item('a', 'dash/ladder/index.mpd');
  const rig = new PreloadRig(SHORT);
  const french = { preferredAudioLanguages: ['fr'] };
  const lastFormat = (type) => rig[type].presented.at(-1).sample.format;
  await rig.preload([ladder]);
  rig.player.setTrackSelectionParameters(french);
  await rig.settle();
  expect(await rig.start(ladder)).toBe(0);
  expect(lastFormat('video').bitrate).toBe(500_000);
  rig.player.stop();
  await rig.settle();

  rig.player.setTrackSelectionParameters({ ...french, maxVideoBitrate: 130_000 });
  await rig.start(ladder);
  rig.player.play();
  await rig.until({ positionMs: 100 });
  expect([lastFormat('video').bitrate, lastFormat('audio').language]).toEqual([125_000, 'fr']);
});

test('swiping on and back is immediate, as is playing after stop()', async () => {
  const rig = new PreloadRig({});
  const { player } = rig;
  player.setMediaItems(feed('abc'));
  player.setRepeatMode('one');
  player.prepare();
  player.play();
  await rig.until({ positionMs: 3500 });
  expect(await rig.timeToReady(() => player.seekToNextMediaItem())).toBe(0);
  rig.video.presented.length = 0;
  expect(await rig.timeToReady(() => player.seekToPreviousMediaItem())).toBe(0);
  expect(rig.times()[0]).toBe(0);

  player.stop();
  await rig.settle();
  expect(await rig.timeToReady(() => player.seekToMediaItem(1))).toBe(0);
  expect(rig.made).toEqual(['a', 'b', 'c']);
});

test('a failure is silent, holds no other item up, and is tried afresh when the item plays', async () => {
  const rig = new PreloadRig({ ahead: Array(4).fill(samples(1300)) });
  const items = [item('a'), item('b', 'hls/ts/index.m3u8'), item('c'), item('d', 'missing.mp4'), item('e')];
  rig.network.addFault({ uri: items[0].uri, atPosition: 9000, times: 99 });
  rig.network.addFault({ uri: items[1].uri, times: 99 });
  rig.network.addFault({ uri: items[2].uri, error: 'stall' });
  rig.manager.setItems(items);
  await rig.settle(30_000);
  expect(rig.manager.status.map(({ state }) => state)).toEqual(['failed', 'failed', 'failed', 'failed', 'loaded']);
  expect([rig.problems, rig.connected, rig.clock.pendingTaskCount]).toEqual([[], [], 0]);

  rig.network.clearFaults();
  for (const each of items.slice(0, 3)) await rig.start(each);
  await expect(rig.start(items[3])).rejects.toMatchObject({ httpStatus: 404 });
  expect(rig.problems).toEqual(['io-bad-http-status']);
});

test.each([0, 99])('subtitles are preloaded, or after %i failures fetched again in silence', async (times) => {
  const rig = new PreloadRig(SHORT, { files });
  const subtitled = item('a', FILE, { subtitles: SUBTITLES });
  rig.network.addFault({ uri: SUBTITLES[0].uri, times });
  await rig.preload([subtitled]);
  await rig.clock.advance(10_000);
  rig.network.clearFaults();
  const requestCount = () => rig.network.requests.filter(({ spec }) => spec.uri.endsWith('.vtt')).length;
  const earlier = requestCount();
  expect(await rig.start(subtitled)).toBe(0);
  // The code that reads the file is imported in real time.
  await expect.poll(() => rig.clock.advance(50).then(() => rig.text.presented.length)).toBe(1);
  expect([requestCount() - earlier, rig.problems]).toEqual([times && 1, []]);
});

test('a live stream gets only its manifest, and keeps it only as a neighbour', async () => {
  const uris = [];
  const onRequest = ({ uri }) => void uris.push(uri);
  const dataSource = (clock) => new LiveDataSource(new LiveStream({ clock }), { delayMs: 40, onRequest });
  const rig = new PreloadRig({}, { dataSource });
  const items = [...'abc'].map((id) => item(id, 'index.m3u8'));
  await rig.preload(items);
  expect(rig.manager.status.map(({ state, stage }) => `${state} ${stage}`)).toEqual([
    'loaded source',
    'loaded source',
    'idle undefined',
  ]);
  await rig.clock.advance(5000);
  expect(new Set(uris.map((uri) => new URL(uri).pathname.split('.').at(-1)))).toEqual(new Set(['m3u8']));
  await rig.start(items[1]);
  expect(rig.player.isCurrentMediaItemLive).toBe(true);
});

test('nothing is asked for on behalf of an item with ads', async () => {
  const rig = new PreloadRig({});
  await rig.preload([item('a', FILE, { ads: { tagUri: 'https://a.test/ads.xml' } }), item('b')]);
  expect([rig.made, rig.requestsOf('a')]).toEqual([['b'], []]);
});

test('a PreloadMediaSource works by itself', async () => {
  const rig = new PreloadRig();
  const source = new PreloadMediaSource({ source: rig.factory.createMediaSource(item('a')), player: rig.player });
  source.preload(samples(2000), 5000);
  await rig.clock.runUntil(() => source.status.state === 'loaded');
  expect(await rig.timeToReady(() => rig.player.setMediaSource(source, { startPositionMs: 5000 }))).toBe(0);
  rig.player.release();
  await rig.clock.advance();
  expect([source.status.bytes, rig.connected, rig.clock.pendingTaskCount]).toEqual([0, [], 0]);
});
