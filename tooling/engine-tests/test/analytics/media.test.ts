import { DefaultMediaSourceFactory } from '@exoweb/exoplayer';
import { logEvents } from '@exoweb/exoplayer/analytics';
import { readFixture } from '@exoweb/fixtures';
import { HlsMediaSource } from '@exoweb/source-hls';
import { hlsFormat } from '@exoweb/source-hls/format';
import { describe, expect, test } from 'vitest';
import { fixtureRig, HOST } from './analytics-rig';

const FILE = 'slow/h264-aac.mp4';
const FILE_BYTES = readFixture(FILE).length;
const nameOf = ({ uri }) => uri.split('/').at(-1);
const near = (value) => expect.closeTo(value, -0.5);

/** Checks that the loads are the network's requests, one for one. A file's reader hangs up at its last byte. */
function expectNetworkLog({ of, network, stats }) {
  const states = { loadCompleted: 'complete', loadFailed: 'failed', loadCancelled: 'aborted' };
  const loads = of(...Object.keys(states)).sort((a, b) => a.loadId - b.loadId);
  expect(
    loads.map(({ uri, bytes, type, timeMs, elapsedMs }) => [uri, bytes, states[type], timeMs - elapsedMs]),
  ).toEqual(
    network.requests.map(({ spec, bytesLoaded, state, startMs }) => [
      spec.uri,
      bytesLoaded,
      bytesLoaded === FILE_BYTES ? 'complete' : state,
      near(startMs),
    ]),
  );
  expect(of('loadStarted').map(({ loadId }) => loadId)).toEqual(loads.map(({ loadId }) => loadId));
  expect(stats.total.bytesLoaded).toBe(network.requests.reduce((sum, { bytesLoaded }) => sum + bytesLoaded, 0));
}

describe('a file', () => {
  test('is logged from its request to its end, with no token', async () => {
    const rig = fixtureRig([`${FILE}?token=secret`], { video: [{ name: 'pictures', startDelayMs: 30 }] });
    const lines = [];
    logEvents(rig.player, { log: (line) => lines.push(line) });
    rig.network.addFault();
    await rig.playUntil({ state: 'ended' });
    rig.player.release();
    expect(lines.join('\n')).toMatchInlineSnapshot(`
      "   0.000 #1 item 0 @0.00 playbackStarted https://media.test/slow/h264-aac.mp4
         0.000 #1 item 0 @0.00 stateChanged buffering paused
         0.000 #1 item 0 @0.00 stateChanged buffering
         0.000 #1 item 0 @0.00 loadStarted media https://media.test/slow/h264-aac.mp4
         0.100 #1 item 0 @0.00 loadFailed media https://media.test/slow/h264-aac.mp4 0 B in 100 ms io-network: the connection to https://media.test/slow/h264-aac.mp4 was cut
         0.100 #1 item 0 @0.00 loadStarted media https://media.test/slow/h264-aac.mp4 retry
         0.200 #1 item 0 @0.00 loadCompleted media https://media.test/slow/h264-aac.mp4 retry 15426 B in 100 ms
         0.200 #1 item 0 @0.00 formatChanged audio mp4a.40.2 48000 Hz 2 ch 43 kbit/s
         0.200 #1 item 0 @0.00 decoderStarted sound mp4a.40.2 48000 Hz 2 ch 43 kbit/s in 0 ms
         0.230 #1 item 0 @0.00 decoderStarted pictures avc1.64000c 320x180 10 kbit/s in 30 ms
         0.230 #1 item 0 @0.00 stateChanged ready
         0.230 #1 item 0 @0.00 formatChanged video avc1.64000c 320x180 10 kbit/s
         0.230 #1 item 0 @0.00 firstFrame
         2.230 #1 item 0 @2.00 stateChanged ended
         2.230 #1 item 0 @2.00 playbackEnded ended
         2.230 #1 item 0 decoderReleased pictures video
         2.230 #1 item 0 decoderReleased sound audio"
    `);
    expectNetworkLog(rig);
    expect(rig.ended).toMatchObject([
      { joinTimeMs: 230, playTimeMs: near(2000), bytesLoaded: FILE_BYTES, failedLoadCount: 1, meanVideoHeight: 180 },
    ]);
    expect(rig.ended[0].meanBandwidthBps).toBe((FILE_BYTES * 8) / 0.1);
    expect(structuredClone(rig.events)).toEqual(rig.events);
  });

  test('that is listed twice has two playbacks, each with its own load and decoders', async () => {
    const item = { uri: HOST + FILE };
    const rig = fixtureRig([item, item]);
    await rig.playUntil({ state: 'ended' });
    const summary = (...types) =>
      rig.of(...types).map(({ playbackId, mediaItemIndex, positionMs }) => [playbackId, mediaItemIndex, positionMs]);
    expect(summary('loadCompleted')).toEqual([
      [1, 0, 0],
      [2, 1, undefined],
    ]);
    expect(summary('decoderStarted')).toEqual(Array(2).fill([1, 0, 0]));
    expect(summary('decoderReused')).toEqual(Array(2).fill([2, 1, undefined]));
    expect(rig.ended).toMatchObject([
      { joinTimeMs: 100, playTimeMs: near(2000), bytesLoaded: FILE_BYTES, endReason: 'ended' },
      { joinTimeMs: 0, playTimeMs: near(2000), bytesLoaded: FILE_BYTES, endReason: 'ended', meanVideoHeight: 180 },
    ]);
    expect(rig.stats.total).toMatchObject({ playbackCount: 2, joinTimeMs: 50, audioUnderrunCount: 0, stallCount: 0 });
  });

  test('that repeats has the next pass charged with its own load', async () => {
    const rig = fixtureRig([FILE], { buffering: { minBufferMs: 3000, maxBufferMs: 3000 } });
    rig.player.setRepeatMode('one');
    await rig.playUntil(() => rig.ended.length === 2);
    expect(rig.ended.map(({ playbackId, bytesLoaded }) => [playbackId, bytesLoaded])).toEqual([
      [1, FILE_BYTES],
      [2, FILE_BYTES],
    ]);
    rig.player.release();
    expectNetworkLog(rig);
    expect(rig.stats.total.playbackCount).toBe(3);
  });

  test('counts its bytes while it loads, and a connection that stops as one stall and one underrun', async () => {
    const rig = fixtureRig(['slow/h264-aac-long.mp4'], { network: { bitsPerSecond: 160_000, chunkBytes: 2000 } });
    rig.network.addFault({ atPosition: 30_000, error: 'stall' });
    await rig.playUntil({ state: 'ready' });
    await rig.runUntil({ state: 'buffering' });
    await rig.clock.advance(700);
    expect(rig.of('loadProgress')).toMatchObject([{ bytes: 18_000, elapsedMs: 1000, latencyMs: 100 }]);
    expect(rig.stats.current).toMatchObject({ stallCount: 1, stallTimeMs: near(700), audioUnderrunCount: 1 });
    expect(rig.stats.current.bytesLoaded).toBe(18_000);
    rig.player.stop();
    await rig.clock.advance();
    expect(rig.ended).toMatchObject([{ endReason: 'stopped', bytesLoaded: 30_000, abandonedCount: 0 }]);
    expectNetworkLog(rig);
  });

  test('tells of a decoder that fails, and of the frames that a slow one drops, in batches', async () => {
    const video = [
      { name: 'broken', failsToStart: true },
      { name: 'slow', decodeTimeMs: 50 },
    ];
    const rig = fixtureRig(['h264-aac.mp4'], { video });
    await rig.playUntil({ state: 'ended' });
    expect(rig.of('decoderFailed')).toMatchObject([{ decoderName: 'broken', error: { code: 'decoder-init-failed' } }]);
    const { droppedCount } = rig.pictures.counters;
    expect(droppedCount).toBeGreaterThan(20);
    expect(rig.ended[0].droppedFrameCount).toBe(droppedCount);
    expect(rig.of('droppedFrames').length).toBeLessThan(droppedCount / 4);
  });

  test('that is missing is an error, and is not abandoned', async () => {
    const rig = fixtureRig(['missing.mp4']);
    await rig.playUntil({ error: true });
    rig.player.release();
    expect(rig.of('loadFailed').map(({ isRetry, error }) => [isRetry, error.httpStatus])).toEqual(
      rig.network.requests.map((_, index) => [index > 0, 404]),
    );
    expect(rig.ended).toMatchObject([{ errorCount: 1, abandonedCount: 0, joinTimeMs: undefined }]);
  });
});

describe('HLS', () => {
  test('weights bitrate and height by how long each quality played', async () => {
    const createSelection = () => ({ select: () => (rig.of('loadCompleted').filter(isMedia).length < 2 ? 1 : 0) });
    const isMedia = ({ kind }) => kind === 'media';
    const rig = fixtureRig(['hls/ladder-ts/index.m3u8'], { source: { createSelection } });
    await rig.playUntil({ state: 'ended' });
    expectNetworkLog(rig);
    const segments = rig.of('loadCompleted').filter(isMedia);
    expect(segments.map((load) => [nameOf(load), load.format.bitrate, load.mediaStartMs, load.mediaEndMs])).toEqual(
      [0, 1, 2, 3, 4, 5].map((at) => [
        `${at < 2 ? 'low' : 'high'}-${at}.m2t`,
        at < 2 ? 125_000 : 250_000,
        at * 1000,
        at * 1000 + 1000,
      ]),
    );
    const bytes = segments.reduce((sum, load) => sum + load.bytes, 0);
    expect(rig.ended).toMatchObject([
      {
        joinTimeMs: 300,
        playTimeMs: near(6000),
        meanVideoBitrate: near((2 * 125_000 + 4 * 250_000) / 6),
        meanVideoHeight: expect.closeTo((2 * 90 + 4 * 180) / 6),
        meanBandwidthBps: near((bytes * 8) / 0.6),
      },
    ]);
    expect(rig.of('bandwidthEstimate').at(-1).estimateBps).toBe(rig.player.bandwidthEstimateBps);
  });

  test('reports each request once through format detection, keys included', async () => {
    const format = { ...hlsFormat, load: async () => (options) => new HlsMediaSource(options) };
    const configure = (builder, options) =>
      builder.setMediaSourceFactory(new DefaultMediaSourceFactory({ ...options, streamingFormats: [format] }));
    const rig = fixtureRig(['hls/aes/index.m3u8'], { configure });
    await rig.playUntil({ state: 'ended' });
    expectNetworkLog(rig);
    const names = (kind) => rig.of('loadCompleted').flatMap((load) => (load.kind === kind ? nameOf(load) : []));
    expect(names('manifest')).toEqual(['index.m3u8']);
    expect(names('key')).toEqual(['0.key', '1.key']);
    expect(names('media')).toEqual(['key0-0.m2t', 'key0-1.m2t', 'key1-2.m2t', 'key1-3.m2t']);
  });
});

describe('DASH', () => {
  test('charges the next item with its manifest, and counts side-by-side transfers once', async () => {
    const rig = fixtureRig([FILE, 'dash/timeline/index.mpd']);
    await rig.playUntil({ state: 'ended' });
    expectNetworkLog(rig);
    const loads = rig.of('loadCompleted').slice(1);
    expect(new Set(loads.map(({ playbackId, positionMs }) => `${playbackId} ${positionMs}`))).toEqual(
      new Set(['2 undefined']),
    );
    const ofKind = (kind) => loads.filter((load) => load.kind === kind);
    expect(ofKind('manifest').map(nameOf)).toEqual(['index.mpd']);
    expect(ofKind('initialization').map(({ format }) => format.type)).toEqual(['video', 'audio']);
    const pictures = ofKind('media').filter(({ format }) => format.type === 'video');
    expect(pictures.map(({ mediaStartMs }) => mediaStartMs)).toEqual([0, 1000, 2000, 3000]);
    const bytes = ofKind('media').reduce((sum, load) => sum + load.bytes, 0);
    const rounds = new Set(ofKind('media').map(({ timeMs }) => timeMs)).size;
    expect(rounds).toBeLessThan(ofKind('media').length);
    expect(rig.ended[1]).toMatchObject({
      meanBandwidthBps: near((bytes * 8) / (rounds * 0.1)),
      playTimeMs: near(4000),
    });
  });

  test('is one playback through its periods and a seek back across them', async () => {
    const rig = fixtureRig(['dash/periods/index.mpd']);
    await rig.playUntil({ positionMs: 3000 });
    rig.player.seekTo(500);
    await rig.runUntil({ state: 'ended' });
    expect(new Set(rig.events.map(({ playbackId }) => playbackId))).toEqual(new Set([1]));
    expect(rig.ended).toMatchObject([{ seekCount: 1, stallCount: 0, audioUnderrunCount: 0, playTimeMs: near(6500) }]);
  });
});
