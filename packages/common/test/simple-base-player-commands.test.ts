import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PlaybackError, PlaylistTimeline, SingleWindowTimeline, type Player } from '../src';
import { idsOf, item, items, ManualPlayer, ModelPlayer, readyPlayer, record, vod } from './model-player';

describe.each(['sync', 'async'] as const)('with a %s handler', (mode) => {
  /** The events of a command, which must all fire before it returns. */
  async function eventsOf(player: ModelPlayer, command: () => void) {
    const log = record(player);
    command();
    const atOnce = [...log];
    await player.settle();
    expect(log).toEqual(atOnce);
    return atOnce;
  }

  test('a seek works straight after an item is set', async () => {
    const player = new ModelPlayer(mode);
    const first = item('a');
    const events = await eventsOf(player, () => {
      player.setMediaItem(first);
      player.seekTo(7000);
      player.prepare();
    });
    expect(events).toEqual([
      'timeline: playlist-changed',
      'mediaItemTransition: playlist-changed a',
      'positionDiscontinuity: seek a@0>a@7000',
      'playbackState: buffering',
    ]);
    expect(player.currentMediaItem).toBe(first);
  });

  test('an item that is known to be unseekable ignores seekTo', async () => {
    const player = await readyPlayer('a', mode, { durationUs: 1_000_000 });
    expect(await eventsOf(player, () => player.seekTo(500))).toEqual([]);
    expect(player.requests).toEqual([]);
  });

  test('removing the playing item moves on to the next', async () => {
    const player = await readyPlayer('ab', mode);
    player.update({ positionMs: 4000 });
    expect(await eventsOf(player, () => player.removeMediaItem(0))).toEqual([
      'timeline: playlist-changed',
      'positionDiscontinuity: remove a@4000>b@0',
      'mediaItemTransition: playlist-changed b',
      'playbackState: buffering',
    ]);
  });

  test.each([
    ['off', 'ended'],
    ['one', 'ended'],
    ['all', 'buffering'],
  ] as const)('removing the playing last item with repeat %s leaves it %s on the first', async (repeatMode, state) => {
    const player = await readyPlayer('abc', mode);
    player.update({ currentMediaItemIndex: 2, repeatMode });
    expect(await eventsOf(player, () => player.removeMediaItem(2))).toContain(`playbackState: ${state}`);
    expect(player.currentMediaItem?.id).toBe('a');
  });

  test('adding while ended stays ended, unless the playlist was empty', async () => {
    const player = await readyPlayer('a', mode);
    player.update({ playbackState: 'ended' });
    expect(await eventsOf(player, () => player.addMediaItem(item('b')))).toEqual(['timeline: playlist-changed']);
    expect(await eventsOf(player, () => player.clearMediaItems())).toContain(
      'mediaItemTransition: playlist-changed undefined',
    );
    expect(await eventsOf(player, () => player.addMediaItem(item('c')))).toContain('playbackState: buffering');
  });

  test('replacing an item with one for the same media does not disturb it', async () => {
    const player = await readyPlayer('ab', mode);
    const renamed = { ...item('a'), id: 'z', metadata: { title: 'New' } };
    expect(await eventsOf(player, () => player.replaceMediaItem(0, renamed))).toEqual([
      'timeline: playlist-changed',
      'mediaMetadata: New',
    ]);
    expect(player.currentMediaItem).toBe(renamed);
    expect(player.durationMs).toBe(60_000);
    expect(await eventsOf(player, () => player.replaceMediaItem(0, { ...renamed, mimeType: 'video/mp4' }))).toContain(
      'positionDiscontinuity: remove z@0>z@0',
    );
  });

  test('"next" around a playlist of one is a transition, and a restart is not', async () => {
    const player = await readyPlayer('a', mode);
    player.update({ repeatMode: 'all', positionMs: 9000 });
    expect(await eventsOf(player, () => player.seekToPrevious())).not.toContain('mediaItemTransition: seek a');
    expect(await eventsOf(player, () => player.seekToNext())).toContain('mediaItemTransition: seek a');
  });

  test('keepPosition holds only if the new playlist has the index', async () => {
    const player = await readyPlayer('ab', mode);
    player.update({ currentMediaItemIndex: 1, positionMs: 900 });
    player.setMediaItems(items('cd'), { keepPosition: true });
    expect([player.currentMediaItem?.id, player.currentPositionMs]).toEqual(['d', 900]);
    player.setMediaItems(items('e'), { keepPosition: true });
    expect([player.currentMediaItem?.id, player.currentPositionMs]).toEqual(['e', 0]);
  });

  test('prepare clears the error', async () => {
    const player = await readyPlayer('a', mode);
    player.update({ playbackState: 'idle', error: new PlaybackError('io-network', 'reset') });
    expect(await eventsOf(player, () => player.prepare())).toEqual(['playbackState: buffering']);
    expect(player.error).toBeUndefined();
  });
});

test('placeholders give the events and states of a synchronous player', async () => {
  const index = fc.nat(5);
  const ids = fc.stringMatching(/^[a-c]{0,3}$/);
  const step = (run: (player: Player) => void) => run;
  const plain = fc.constantFrom(...(['prepare', 'stop', 'play', 'pause', 'seekToNext', 'seekToPrevious'] as const));
  const command = fc.oneof(
    plain.map((name) => step((p) => p[name]())),
    fc.constant(step((p) => p.prepare())),
    fc.constantFrom('off', 'one', 'all').map((mode) => step((p) => p.setRepeatMode(mode))),
    fc.tuple(index, fc.nat(9000)).map(([at, ms]) => step((p) => p.seekToMediaItem(at, ms))),
    fc.tuple(ids, index).map(([list, startIndex]) => step((p) => p.setMediaItems(items(list), { startIndex }))),
    fc.tuple(ids, index).map(([list, at]) => step((p) => p.addMediaItems(items(list), at))),
    fc.tuple(index, fc.nat(2)).map(([at, count]) => step((p) => p.removeMediaItems(at, at + count))),
    fc.tuple(index, index, index).map(([at, count, to]) => step((p) => p.moveMediaItems(at, at + count, to))),
    fc.tuple(index, fc.nat(2), ids).map(([at, n, list]) => step((p) => p.replaceMediaItems(at, at + n, items(list)))),
  );
  const view = (p: Player) => [idsOf(p), p.currentMediaItemIndex, p.currentPositionMs, p.playbackState, p.durationMs];
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(command, { maxLength: 5 }), { minLength: 4, maxLength: 8 }), async (bursts) => {
      const players = [new ModelPlayer('sync'), new ModelPlayer('async')] as const;
      const logs = players.map((player) => record(player, 'availableCommands', 'events'));
      for (const burst of bursts) {
        for (const run of burst) {
          players.forEach(run);
          expect(view(players[1])).toEqual(view(players[0]));
        }
        await players[1].settle();
        for (const player of players) player.load();
      }
      expect(logs[1]).toEqual(logs[0]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

describe('placeholders', () => {
  const pending = (player: ManualPlayer) => void (player.handler = () => new Promise(() => undefined));

  test('edits keep the shuffled order, and removal follows it', async () => {
    const player = await readyPlayer('abcd');
    const { children } = player.currentTimeline as PlaylistTimeline;
    const timeline = new PlaylistTimeline(children, { shuffledIndices: [2, 0, 3, 1] });
    player.update({ timeline, shuffleModeEnabled: true });
    pending(player);
    player.removeMediaItem(0);
    expect([idsOf(player), player.currentMediaItem?.id]).toEqual(['bcd', 'd']);
    // The order is of places in the list, as in ExoPlayer, so a move changes which item is in each.
    player.moveMediaItem(0, 1);
    player.seekToNext();
    expect([idsOf(player), player.currentMediaItem?.id]).toEqual(['cbd', 'c']);
    player.removeMediaItem(0);
    expect([player.currentMediaItem?.id, player.playbackState]).toEqual(['b', 'ended']);
  });

  test('tracks and embedded metadata go with their item', async () => {
    const player = await readyPlayer('ab');
    const tracks = { groups: [{ id: '1', type: 'audio', tracks: [], isSelected: true }] } as const;
    player.update({ tracks, embeddedMetadata: { title: 'Tag' } });
    pending(player);
    player.seekTo(10);
    expect([player.currentTracks, player.mediaMetadata]).toEqual([tracks, { title: 'Tag' }]);
    player.seekToNext();
    expect([player.currentTracks, player.mediaMetadata]).toEqual([{ groups: [] }, {}]);
  });

  test('pause stops the position at once', async () => {
    let nowMs = 100;
    const player = await readyPlayer('a');
    player.update({ playWhenReady: true, positionMs: () => nowMs });
    pending(player);
    player.pause();
    nowMs = 200;
    expect(player.currentPositionMs).toBe(100);
  });

  test('an edit shares the children that it does not touch', async () => {
    const player = await readyPlayer('abc');
    const before = (player.currentTimeline as PlaylistTimeline).children;
    pending(player);
    player.removeMediaItem(1);
    expect((player.currentTimeline as PlaylistTimeline).children[1]).toBe(before[2]);
  });

  test('a timeline that is not a playlist can be edited', () => {
    const player = new ManualPlayer();
    player.update({ timeline: new SingleWindowTimeline({ ...vod, mediaItem: item('a') }), positionMs: 5 });
    pending(player);
    const log = record(player);
    player.addMediaItem(item('b'), 0);
    expect([idsOf(player), player.currentMediaItemIndex, player.durationMs]).toEqual(['ba', 1, 60_000]);
    expect(log).toEqual(['timeline: playlist-changed']);
  });
});

describe('arguments', () => {
  test.each<[(player: Player) => void, ErrorConstructor]>([
    [(p) => p.seekTo(NaN), RangeError],
    [(p) => p.seekTo(Infinity), RangeError],
    [(p) => p.seekTo(undefined as never), TypeError],
    [(p) => p.seekTo('5' as never), TypeError],
    [(p) => p.seekToMediaItem(-1), RangeError],
    [(p) => p.removeMediaItem(0.5), RangeError],
    [(p) => p.removeMediaItems(2, 1), RangeError],
    [(p) => p.moveMediaItem(0, NaN), RangeError],
    [(p) => p.replaceMediaItem(-1, item('a')), RangeError],
    [(p) => p.setMediaItem('a.mp4' as never), TypeError],
    [(p) => p.addMediaItem(null as never), TypeError],
    [(p) => p.setVolume(NaN), RangeError],
    [(p) => p.setMuted(1 as never), TypeError],
    [(p) => p.setRepeatMode('twice' as never), RangeError],
    [(p) => p.setSeekParameters({ toleranceBeforeMs: -1, toleranceAfterMs: 0 }), RangeError],
    [(p) => p.setTrackSelectionParameters(undefined as never), TypeError],
  ])('%s throws', async (command, type) => {
    const player = await readyPlayer('ab');
    expect(() => command(player)).toThrow(type);
    expect(player.requests).toEqual([]);
  });

  test('values and indices out of range are clamped or ignored', async () => {
    const player = await readyPlayer('abc');
    player.seekToMediaItem(3);
    player.removeMediaItem(3);
    player.replaceMediaItem(4, item('x'));
    player.prepare();
    expect(player.requests).toEqual([]);
    player.addMediaItem(item('d'), 99);
    player.moveMediaItem(0, 99);
    player.removeMediaItems(3, Infinity);
    player.setVolume(7);
    player.seekTo(-5);
    expect([idsOf(player), player.volume, player.currentPositionMs]).toEqual(['bcd', 1, 0]);
  });

  test('an unsupported command does nothing', async () => {
    const player = await readyPlayer('ab');
    player.update({ supportedCommands: new Set(['setMuted', 'seekToPreviousMediaItem']) });
    player.play();
    player.setVolume(0);
    player.clearMediaItems();
    player.setMuted(true);
    expect(player.requests).toEqual([{ type: 'changeSettings', settings: { muted: true } }]);
    expect([...player.availableCommands]).toEqual(['setMuted']);
  });
});
