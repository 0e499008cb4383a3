import { expect, test } from 'vitest';
import { item, items, idsOf, live, ModelPlayer, readyPlayer, vod } from './model-player';

const dvr = { ...live, isSeekable: true };

test.each([
  ['seekBack', vod, 1, 20_000, [1, 15_000]],
  ['seekBack', vod, 1, 2000, [1, 0]],
  ['seekForward', vod, 1, 20_000, [1, 35_000]],
  ['seekForward', vod, 1, 50_000, [1, 60_000]],
  ['seekForward', live, 1, 20_000, undefined],
  ['seekToPrevious', vod, 1, 3000, [0, undefined]],
  ['seekToPrevious', vod, 1, 3001, [1, 0]],
  ['seekToPrevious', vod, 0, 1000, [0, 0]],
  ['seekToPrevious', dvr, 1, 20_000, [1, 0]],
  ['seekToPrevious', live, 1, 20_000, [0, undefined]],
  ['seekToPrevious', live, 0, 20_000, undefined],
  ['seekToNext', vod, 0, 0, [1, undefined]],
  ['seekToNext', vod, 1, 0, undefined],
  ['seekToNext', live, 1, 0, [1, undefined]],
  ['seekToPreviousMediaItem', vod, 1, 20_000, [0, undefined]],
  ['seekToPreviousMediaItem', vod, 0, 0, undefined],
  ['seekToNextMediaItem', live, 1, 0, undefined],
  ['seekToDefaultPosition', live, 1, 0, [1, undefined]],
] as const)('%s in %j from item %i at %i ms', async (command, window, currentMediaItemIndex, positionMs, target) => {
  const player = await readyPlayer('ab', 'sync', window);
  player.update({ currentMediaItemIndex, positionMs });
  expect(player.availableCommands.has(command)).toBe(target !== undefined);
  player[command]();
  expect(player.requests).toEqual(
    target ? [{ type: 'seek', command, mediaItemIndex: target[0], positionMs: target[1] }] : [],
  );
});

test('"repeat one" does not hold next and previous, and "repeat all" wraps them', async () => {
  const player = await readyPlayer('abc');
  player.setRepeatMode('one');
  expect([player.previousMediaItemIndex, player.nextMediaItemIndex]).toEqual([undefined, 1]);
  player.setRepeatMode('all');
  expect([player.previousMediaItemIndex, player.nextMediaItemIndex]).toEqual([2, 1]);
});

test('an empty player has nothing to describe or seek in', () => {
  const player = new ModelPlayer();
  for (const seek of ['seekBack', 'seekToPrevious', 'seekToNext', 'seekToDefaultPosition'] as const) player[seek]();
  player.clearMediaItems();
  expect(player.requests).toEqual([]);
  expect([player.currentMediaItem, player.durationMs, player.nextMediaItemIndex]).toEqual(Array(3).fill(undefined));
  expect([player.isCurrentMediaItemSeekable, player.isCurrentMediaItemLive]).toEqual([false, false]);
  expect(() => player.getMediaItemAt(0)).toThrow(RangeError);
});

test('the getters describe the current item', async () => {
  const player = await readyPlayer('a', 'sync', dvr);
  player.update({ positionMs: 1000, bufferedPositionMs: () => 5000, bufferedAfterItemMs: 300 });
  expect([player.durationMs, player.bufferedPositionMs, player.totalBufferedDurationMs]).toEqual([60_000, 5000, 4300]);
  expect(player.isCurrentMediaItemLive && player.isCurrentMediaItemDynamic).toBe(true);
  player.play();
  expect(player.isPlaying).toBe(true);
  player.update({ playbackSuppressionReason: 'audio-blocked' });
  expect(player.isPlaying).toBe(false);
});

test('the edits of one item', () => {
  const player = new ModelPlayer();
  player.setMediaItem(item('a'));
  player.addMediaItems(items('bc'));
  player.addMediaItem(item('d'), 1);
  player.moveMediaItem(0, 2);
  player.replaceMediaItem(1, item('e'));
  player.removeMediaItem(3);
  expect(idsOf(player)).toBe('dea');
});

test('setPlaybackSpeed keeps the pitch', () => {
  const player = new ModelPlayer();
  player.setPlaybackParameters({ speed: 1, pitch: 2 });
  player.setPlaybackSpeed(9);
  expect(player.playbackParameters).toEqual({ speed: 4, pitch: 2 });
});
