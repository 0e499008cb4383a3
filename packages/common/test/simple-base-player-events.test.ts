import { afterEach, describe, expect, test, vi } from 'vitest';
import { PlaybackError, PlaylistTimeline, type PlayerState } from '../src';
import { items, ManualPlayer, ModelPlayer, readyPlayer, record, vod } from './model-player';

afterEach(() => vi.unstubAllGlobals());

function captureReports() {
  const reports: unknown[] = [];
  vi.stubGlobal('reportError', (thrown: unknown) => reports.push(thrown));
  return reports;
}

describe('derived events', () => {
  test('fire in order, with the getters already changed', async () => {
    const player = await readyPlayer('ab');
    player.update({ playWhenReady: true, isLoading: true });
    const log = record(player, 'availableCommands', 'events');
    const seen: unknown[] = [];
    player.on('timeline', () => seen.push(player.playbackState));
    player.on('events', (names) => seen.push(names.size));
    player.update({
      timeline: new PlaylistTimeline((player.currentTimeline as PlaylistTimeline).children.slice(1)),
      error: new PlaybackError('io-network', 'reset'),
      tracks: { groups: [{ id: '1', type: 'audio', tracks: [], isSelected: false }] },
      embeddedMetadata: { title: 'T' },
      isLoading: false,
      playbackState: 'idle',
      playWhenReady: false,
      playWhenReadyReason: 'remote',
      playbackSuppressionReason: 'audio-blocked',
      playbackParameters: { speed: 2, pitch: 1 },
      videoSize: { width: 2, height: 1 },
      firstFrameCount: 1,
      cues: [{ text: 'Hi' }],
    });
    expect(log).toEqual([
      'timeline: playlist-changed',
      'positionDiscontinuity: remove a@0>b@0',
      'mediaItemTransition: playlist-changed b',
      'error: io-network',
      'tracks',
      'mediaMetadata: T',
      'isLoading: false',
      'playbackState: idle',
      'playWhenReady: false remote',
      'playbackSuppressionReason',
      'isPlaying: false',
      'playbackParameters',
      'videoSize',
      'renderedFirstFrame',
      'cues',
      'availableCommands',
      'events',
    ]);
    expect(seen).toEqual(['idle', 16]);
  });

  test('equal values fire nothing, and new facts about an item are a source update', async () => {
    const player = await readyPlayer('ab');
    const log = record(player, 'events');
    player.setPlaybackParameters({ speed: 1, pitch: 1 });
    player.setTrackSelectionParameters({ maxVideoWidth: undefined });
    player.update({ tracks: { groups: [] }, cues: [] });
    player.load();
    expect(log).toEqual([]);
    player.load({ ...vod, durationUs: 5 });
    expect(log).toEqual(['timeline: source-update', 'events']);
  });

  test('a reported discontinuity fires once, with the transition that it implies', async () => {
    const player = await readyPlayer('ab');
    const log = record(player);
    const runOn = () => ({ reason: 'auto-transition', oldPositionMs: 60_000, newPositionMs: 0 }) as const;
    player.update({ currentMediaItemIndex: 1, positionMs: 8, discontinuity: runOn() });
    player.update({ positionMs: 20 });
    player.update({ discontinuity: runOn() });
    player.update({ positionMs: 70, discontinuity: { reason: 'internal' } });
    expect(log).toEqual([
      'positionDiscontinuity: auto-transition a@60000>b@0',
      'mediaItemTransition: auto b',
      'positionDiscontinuity: auto-transition b@60000>b@0',
      'mediaItemTransition: repeat b',
      'positionDiscontinuity: internal b@20>b@70',
    ]);
  });

  test('running into the next period of an item is not a repeat', async () => {
    const periods = ['p', 'q'].map((uid) => ({ uid, durationUs: 30_000_000 }));
    const player = await readyPlayer('a', 'sync', { ...vod, periods });
    const log: unknown[] = [];
    player.on('positionDiscontinuity', (e) => log.push([e.oldPosition.periodIndex, e.newPosition.periodIndex]));
    player.on('mediaItemTransition', ({ reason }) => log.push(reason));
    player.update({ positionMs: 30_000, discontinuity: { reason: 'auto-transition', oldPositionMs: 30_000 } });
    player.update({ positionMs: 0, discontinuity: { reason: 'auto-transition', oldPositionMs: 60_000 } });
    expect(log).toEqual([[0, 1], [1, 0], 'repeat']);
  });

  test('a shuffle order that a placeholder could not know fires only while shuffle is on', async () => {
    for (const shuffleModeEnabled of [false, true]) {
      const player = new ModelPlayer('async');
      player.update({ shuffleModeEnabled });
      player.setMediaItems(items('ab'));
      const log = record(player);
      const settled = player.settle();
      const { children } = player.state.timeline as PlaylistTimeline;
      player.update({ timeline: new PlaylistTimeline(children, { shuffledIndices: [1, 0] }) });
      await settled;
      expect(log).toEqual(shuffleModeEnabled ? ['timeline: playlist-changed'] : []);
    }
  });
});

describe('handlers', () => {
  test.each(['sync', 'async'])('a %s seek fires seek, then its adjustment', async (mode) => {
    const player = await readyPlayer('a');
    player.handler = () => {
      player.update({ playbackState: 'buffering', positionMs: 4000, discontinuity: { reason: 'seek-adjustment' } });
      return mode === 'async' ? Promise.resolve() : undefined;
    };
    const log = record(player, 'events');
    player.seekTo(5000);
    await Promise.resolve();
    expect(log).toEqual([
      'positionDiscontinuity: seek a@0>a@5000',
      'playbackState: buffering',
      'events',
      'positionDiscontinuity: seek-adjustment a@5000>a@4000',
      'events',
    ]);
  });

  test('the old position is that from before the handler, even if one function reads both', async () => {
    let nowMs = 0;
    const player = await readyPlayer('ab');
    player.update({ positionMs: () => nowMs });
    const apply = player.handler;
    player.handler = (request) => {
      nowMs = 0;
      expect(player.currentPositionMs).toBe(0);
      return apply(request);
    };
    const log = record(player);
    nowMs = 1234;
    player.removeMediaItem(0);
    expect(log).toContain('positionDiscontinuity: remove a@1234>b@0');
  });

  test('what a handler causes waits for its end', () => {
    const player = new ModelPlayer();
    const log = record(player);
    const apply = player.handler;
    player.handler = () => {
      player.handler = apply;
      player.update({ volume: 0.1 });
      player.warn(new PlaybackError('decoder-unsupported', 'AC-3'));
      player.setRepeatMode('all');
      player.update({ volume: 0.2 });
      log.push('end');
    };
    player.setVolume(0.2);
    expect(log).toEqual(['end', 'warning: decoder-unsupported', 'volume: 0.2', 'repeatMode: all']);
  });

  test('the state is ignored until no request is pending', async () => {
    const player = new ManualPlayer();
    const resolvers: (() => void)[] = [];
    player.handler = (request) =>
      request.type === 'changeSettings' ? new Promise((r) => resolvers.push(r)) : undefined;
    const log = record(player);
    player.setVolume(0.1);
    player.setVolume(0.2);
    player.play();
    player.update({ volume: 0.1, playWhenReady: true });
    await resolvers[0]!();
    expect([player.volume, player.playWhenReady]).toEqual([0.2, true]);
    player.update({ volume: 0.25 });
    await resolvers[1]!();
    expect(log).toEqual(['volume: 0.1', 'volume: 0.2', 'playWhenReady: true user-request', 'volume: 0.25']);
  });

  test('a rejection takes the placeholder back and warns', async () => {
    const player = new ManualPlayer();
    player.handler = () => Promise.reject(new Error('no'));
    const log = record(player);
    player.setVolume(0.5);
    await Promise.resolve();
    player.update({ volume: 0.3 });
    expect(log).toEqual(['volume: 0.5', 'volume: 1', 'warning: unexpected', 'volume: 0.3']);
  });

  test('an exception reaches the caller and leaves the true state', async () => {
    const player = await readyPlayer('a');
    player.handler = () => {
      throw new Error('no');
    };
    expect(() => player.seekTo(500)).toThrow('no');
    expect([player.currentPositionMs, player.playbackState]).toEqual([0, 'ready']);
  });

  test('a subclass can change the placeholder, and use its own fields in getState', () => {
    class Stepped extends ManualPlayer {
      override handler = () => new Promise<void>(() => undefined);
      protected override getPlaceholderState(suggested: PlayerState) {
        return { ...suggested, volume: Math.round(suggested.volume) };
      }
    }
    const player = new Stepped();
    player.setVolume(0.2);
    expect(player.volume).toBe(0);
  });

  test.each<[Partial<PlayerState>, RegExp]>([
    [{ error: new PlaybackError('unexpected', 'x') }, /has an error but is ready/],
    [{ timeline: new PlaylistTimeline() }, /ready with an empty timeline/],
    [{ playbackState: 'ended', isLoading: true }, /loading while ended/],
    [{ currentMediaItemIndex: 2 }, /currentMediaItemIndex is 2/],
    [{ currentPeriodIndex: 1 }, /currentPeriodIndex is 1/],
    [{ positionMs: NaN }, /positionMs is NaN/],
    [{ volume: 2 }, /volume is 2/],
  ])('impossible state %# is refused', async (changes, message) => {
    const player = await readyPlayer('ab');
    expect(() => player.update(changes)).toThrow(message);
    expect(player.playbackState).toBe('ready');
  });
});

describe('listeners', () => {
  test('events that a listener causes wait for those already due', async () => {
    const player = await readyPlayer('a');
    player.on('playWhenReady', ({ playWhenReady }) => playWhenReady && player.pause());
    const log = record(player);
    player.play();
    expect(log).toEqual([
      'playWhenReady: true user-request',
      'isPlaying: true',
      'playWhenReady: false user-request',
      'isPlaying: false',
    ]);
  });

  test('one that throws is reported and disturbs nothing', () => {
    const reports = captureReports();
    const player = new ModelPlayer();
    const failure = new Error('listener');
    player.on('volume', () => {
      throw failure;
    });
    const log = record(player, 'events');
    player.setVolume(0);
    expect([log, reports]).toEqual([['volume: 0', 'events'], [failure]]);
  });

  test('one that leaves or joins during a run of events gets none of it', () => {
    const player = new ModelPlayer();
    const heard: string[] = [];
    player.on('volume', () => {
      leave();
      player.on('events', () => heard.push('joined'));
    });
    const leave = player.on('volume', () => heard.push('left'));
    player.setVolume(0);
    expect(heard).toEqual([]);
  });

  test('release ends events and commands, even from a listener', async () => {
    const player = await readyPlayer('a');
    player.update({ positionMs: 300 });
    player.on('playWhenReady', () => player.release());
    const log = record(player);
    player.play();
    player.release();
    player.prepare();
    player.update({ playbackState: 'ready', positionMs: 0 });
    expect(log).toEqual([]);
    expect(player.requests.map(({ type }) => type)).toEqual(['setPlayWhenReady', 'release']);
    expect([player.playbackState, player.currentPositionMs, player.availableCommands.size]).toEqual(['idle', 300, 0]);
  });
});
