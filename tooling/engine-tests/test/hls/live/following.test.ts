import { DefaultDataSource } from '@exoweb/datasource';
import { DefaultMediaSourceFactory, TextRenderer } from '@exoweb/exoplayer';
import { LiveDataSource, LiveStream } from '@exoweb/origin';
import { hlsFormat } from '@exoweb/source-hls/format';
import { FakeClock, recordEvents, testPlayer } from '@exoweb/test-utils';
import { describe, expect, test, vi } from 'vitest';
import { between } from '../../live/live-rig';
import { loadedFormats } from '../../loaded-formats';
import { linesFile, linesFormat } from '../../text/text-rig';
import { HlsRig } from '../hls-rig';
import { DrainingRenderer } from './draining-renderer';

const createHlsSource = await hlsFormat.load();
const loadedHls = { ...hlsFormat, load: async () => createHlsSource };

/** The engine on the live packager, over 10 Mbit/s and 40 ms. The device's clock is `clockErrorMs` ahead. */
function follow({ clockErrorMs = 0, item, ...options }) {
  const clock = new FakeClock();
  const originClock = {
    nowMs: () => clock.nowMs(),
    unixTimeMs: () => clock.unixTimeMs() - clockErrorMs,
    schedule: (delayMs, task) => clock.schedule(delayMs, task),
  };
  const stream = new LiveStream({ clock: originClock, container: 'ts', ...options });
  const dataSource = new LiveDataSource(stream, { delayMs: 40, bitsPerSecond: 10e6 });
  const renderers = [new DrainingRenderer('video'), new DrainingRenderer('audio')];
  const rig = new HlsRig({ uri: 'https://live.test/index.m3u8', ...item }, { clock, dataSource, renderers });
  const jumps = [];
  rig.player.on('positionDiscontinuity', ({ reason }) => jumps.push(reason));
  rig.player.play();
  return Object.assign(rig, { stream, jumps });
}

test('with 200 ms parts it holds under 1.5 s behind the origin for five minutes', { timeout: 120_000 }, async () => {
  const rig = follow({ partMs: 200, audio: false });
  const { player, clock } = rig;
  await rig.runUntil({ state: 'ready' });
  const offsetsMs = [];
  for (let second = 0; second < 300; second++) {
    offsetsMs.push(rig.stream.broadcast.startUnixTimeMs + rig.stream.broadcast.nowMs - player.currentUnixTimeMs);
    await clock.advance(1000);
  }
  expect(Math.max(...offsetsMs)).toBeLessThan(1500);
  expect(offsetsMs.at(-1)).toSatisfy(between(600, 900));
  expect([player.error, rig.stallCount, rig.jumps, rig.warnings]).toEqual([undefined, 0, [], []]);
});

test.each([{ hasDates: false }, { clockErrorMs: 3_600_000 }, { clockErrorMs: -3_600_000 }])(
  'a pause is made up for with %j',
  async (options) => {
    const rig = follow({ ...options, audio: false, item: { live: { maxSpeed: 1.5 } } });
    const { player, clock } = rig;
    await rig.runUntil({ state: 'ready' });
    const { targetOffsetMs } = player.currentTimeline.getWindow(0).live;
    player.pause();
    await clock.advance(500);
    player.play();
    expect(player.currentLiveOffsetMs).toBeGreaterThan(targetOffsetMs + 500);
    await clock.advance(40_000);
    expect(player.currentLiveOffsetMs).toSatisfy(between(targetOffsetMs - 20, targetOffsetMs + 50));
    expect([targetOffsetMs < 4500, rig.stallCount]).toEqual([true, 0]);
  },
);

test.each([
  ['is still live', {}],
  ['has ended', { endAtMs: 8000 }],
])('after stop(), prepare() finds the same moment in a stream that %s', async (_, options) => {
  const rig = follow({ ...options, audio: false, windowSegments: 20 });
  const { player, clock } = rig;
  await clock.advance(10_000);
  player.stop();
  const stoppedAt = player.currentUnixTimeMs;
  await clock.advance(5000);
  player.prepare();
  await rig.runUntil({ state: 'ready' });
  expect(player.currentUnixTimeMs).toBeCloseTo(stoppedAt, 1);
  expect(rig.jumps).toEqual([]);
});

test('playback that has fallen out of the window rejoins near the edge', async () => {
  const rig = follow({ audio: false });
  const { player, clock } = rig;
  await clock.advance(2000);
  player.pause();
  await clock.advance(80_000);
  await rig.playUntil(() => rig.jumps.length > 0);
  await clock.advance(3000);
  expect([rig.jumps, player.isPlaying]).toEqual([['internal'], true]);
  expect(player.currentLiveOffsetMs).toSatisfy(between(3000, 5000));
});

describe('through the default factory', () => {
  function play(...items) {
    const clock = new FakeClock();
    const stream = new LiveStream({ clock, container: 'ts', audio: false, airedMs: 10_000, windowSegments: Infinity });
    const live = new LiveDataSource(stream, { delayMs: 10 });
    const files = new DefaultDataSource({ clock });
    const film = new LiveDataSource(
      new LiveStream({ clock, container: 'ts', audio: false, airedMs: 6000, endAtMs: 0 }),
    );
    const find = ({ uri, data }) => (data ? files : uri.startsWith('https://film.test/') ? film : live);
    const dataSource = { open: (spec, signal) => find(spec).open(spec, signal) };
    const subtitleFormats = [linesFormat()];
    const parts = { dataSource, subtitleFormats, containerFormats: loadedFormats, streamingFormats: [loadedHls] };
    return testPlayer(
      items.map((item) => ({ uri: 'https://live.test/index.m3u8', ...item })),
      {
        clock,
        renderers: [new DrainingRenderer('video'), new TextRenderer({ subtitleFormats })],
        configure: (builder) => builder.setMediaSourceFactory(new DefaultMediaSourceFactory(parts)),
      },
    );
  }

  test.each([
    [undefined, 9000],
    [{ startMs: 2000 }, 7000],
  ])('a subtitle file counts from the start of an event, with the clip %j', async (clip, positionMs) => {
    const subtitles = [{ uri: 'a.lines', data: linesFile([1, 2, 'past'], [9, 10, 'due']), isDefault: true }];
    const { player, clock, runUntil } = play({ subtitles, clip });
    player.prepare();
    await runUntil({ state: 'ready' });
    await vi.dynamicImportSettled();
    player.play();
    await clock.runUntil(() => player.currentCues.length > 0, { timeoutMs: 5000 });
    expect(player.currentCues[0].text).toBe('due');
    expect(player.currentPositionMs).toSatisfy(between(positionMs, positionMs + 5));
  });

  test.each([
    ['where it was', () => {}, (offsetMs) => offsetMs > 23_000],
    ['at the edge', (player) => player.seekToDefaultPosition(), between(3000, 4500)],
  ])('after stop(), prepare() goes on %s', async (_, act, isRightOffset) => {
    const { player, clock, playUntil } = play({});
    await playUntil({ positionMs: 8000 });
    player.stop();
    await clock.advance(20_000);
    act(player);
    const events = recordEvents(player, ['positionDiscontinuity']);
    await playUntil({ state: 'ready' });
    expect(player.currentLiveOffsetMs).toSatisfy(isRightOffset);
    expect(player.currentLiveOffsetMs).toBeLessThan(24_500);
    expect(events).toEqual([]);
  });

  test('a live item that comes next is joined near its target, with no stall', async () => {
    const { player, clock, playUntil } = play({ uri: 'https://film.test/index.m3u8' }, {});
    await playUntil({ state: 'ready' });
    const events = recordEvents(player, ['playbackState']);
    await playUntil({ mediaItemIndex: 1 });
    await clock.advance(2000);
    expect(player.currentLiveOffsetMs).toSatisfy(between(3000, 4500));
    expect(events).toEqual([]);
  });

  test('a start position past the edge goes live', async () => {
    const { player, playUntil } = play({});
    player.seekTo(3_600_000);
    await playUntil({ state: 'ready' });
    expect(player.currentLiveOffsetMs).toSatisfy(between(3000, 4500));
  });

  test('a clip that ends in the future is played until then', async () => {
    const { player, playUntil } = play({ clip: { startMs: 2000, endMs: 14_000 } });
    await playUntil({ state: 'ended' });
    expect([player.currentPositionMs, player.durationMs]).toEqual([12_000, 12_000]);
  });
});
