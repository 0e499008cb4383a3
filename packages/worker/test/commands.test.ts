import { MessageChannel } from 'node:worker_threads';
import { allPlayerCommands, PlaybackError, systemClock } from '@exoweb/common';
import { expect, test } from 'vitest';
import { hostPlayer, RemotePlayer, type MessageEndpoint } from '../src';
import { channel, connect, DELAY_MS, HostedPlayer, idsOf, item, items, ready, record, World } from './harness';

test('the player works before the other side has loaded, and nothing fires twice', async () => {
  const world = new World();
  const { pagePort, hostPort } = channel(world, DELAY_MS);
  const player = new RemotePlayer(pagePort, { clock: world.clock(0) });
  const log = record(player);
  player.setMediaItems(items('ab'));
  player.seekToMediaItem(1, 700);
  player.setVolume(0.5);
  player.prepare();
  player.play();
  const atOnce = [...log];
  await world.advance(1000);
  const hosted = new HostedPlayer(world.clock(9));
  const hostLog = record(hosted);
  hostPlayer(hosted, hostPort, { clock: world.clock(9) });
  await world.advance(100);
  expect(atOnce).toHaveLength(7);
  expect(log).toEqual(atOnce);
  expect(hostLog).toEqual(atOnce);
});

test('a burst of seeks ends on the last, and never shows an earlier one', async () => {
  const { player, hosted, world } = await ready('a');
  const log = record(player);
  for (const positionMs of [9000, 3000, 6000]) {
    player.seekTo(positionMs);
    await world.advance(DELAY_MS + 5);
    expect([player.currentPositionMs, player.playbackState]).toEqual([positionMs, 'buffering']);
    hosted.update({ playbackState: positionMs === 6000 ? 'buffering' : 'ready' });
  }
  await world.advance(100);
  expect(log).toEqual(['seek a@0>a@9000', 'buffering', 'seek a@9000>a@3000', 'seek a@3000>a@6000']);
});

test('a seek that lands elsewhere is adjusted', async () => {
  const { player, hosted, settle } = await ready('a');
  hosted.adjust = () => ({ positionMs: 4000, discontinuity: { reason: 'seek-adjustment' } });
  const log = record(player);
  player.seekTo(5000);
  await settle();
  expect(log).toEqual(['seek a@0>a@5000', 'buffering', 'seek-adjustment a@5000>a@4000']);
});

test('a seek in an item that has just proved unseekable is taken back with a discontinuity', async () => {
  const { player, hosted, settle } = await ready('a');
  const log = record(player);
  hosted.load({ durationUs: 60_000_000 });
  player.seekTo(5000);
  await settle();
  expect(log.slice(2)).toEqual(['timeline: source-update', 'seek-adjustment a@5000>a@0', 'ready']);
});

test("the host's own discontinuities keep their reasons and positions", async () => {
  const { player, hosted, settle } = await ready('abc');
  const [log, hostLog] = [record(player), record(hosted)];
  for (const act of [() => hosted.runIntoNextItem(), () => hosted.seekTo(400), () => hosted.removeMediaItem(1)]) {
    act();
    await settle();
  }
  expect(log).toEqual(hostLog);
  expect(log.filter((line) => line.includes('>'))).toEqual([
    'auto-transition a@60000>b@0',
    'seek b@0>b@400',
    'remove b@400>c@0',
  ]);
});

test('a transition that crosses another request is still reported', async () => {
  const { player, hosted, settle } = await ready('ab');
  const log = record(player);
  hosted.runIntoNextItem();
  player.setVolume(0.5);
  await settle();
  expect(log).toEqual(['volume: 0.5', 'auto-transition a@60000>b@0', 'item: auto b']);
});

test.each([0, DELAY_MS + 1])(
  'a transition and first frame that a seek overtakes after %i ms are dropped',
  async (ms) => {
    const { player, hosted, world } = await ready('ab');
    hosted.runIntoNextItem();
    hosted.update({ firstFrameCount: 1 });
    player.setMuted(true);
    await world.advance(ms);
    const log = record(player);
    player.seekTo(100);
    await world.advance(100);
    expect(log).toEqual(['seek a@0>a@100', 'buffering']);
    expect(hosted.currentMediaItem?.id).toBe('a');
  },
);

test('state, errors and warnings cross intact', async () => {
  const { player, hosted, settle } = await ready('a');
  const log = record(player);
  const tracks = { groups: [{ id: '1', type: 'audio', tracks: [], isSelected: true }] } as const;
  hosted.update({ tracks, cues: [{ text: 'Hi' }], embeddedMetadata: { artist: 'X' }, firstFrameCount: 1 });
  hosted.update({
    playWhenReady: true,
    playWhenReadyReason: 'remote',
    bufferedPositionMs: 900,
    bufferedAfterItemMs: 5,
  });
  hosted.warn(new PlaybackError('decoder-unsupported', 'AC-3'));
  hosted.update({ playbackState: 'idle', error: new PlaybackError('io-bad-http-status', 'gone', { httpStatus: 404 }) });
  await settle();
  expect(log).toEqual([
    'first frame',
    'playWhenReady: true remote',
    'warning: decoder-unsupported',
    'error: io-bad-http-status',
    'idle',
  ]);
  expect([player.currentTracks, player.currentCues, player.mediaMetadata]).toEqual([
    tracks,
    [{ text: 'Hi' }],
    { artist: 'X' },
  ]);
  expect([player.bufferedPositionMs, player.totalBufferedDurationMs]).toEqual([900, 905 - player.currentPositionMs]);
  expect(player.error).toBeInstanceOf(PlaybackError);
  expect(player.error?.httpStatus).toBe(404);
  player.prepare();
  await settle();
  expect([player.error, player.playbackState]).toEqual([undefined, 'buffering']);
});

test('only changed fields cross', async () => {
  const { player, hostPort, settle } = await ready('a');
  player.setVolume(0.5);
  await settle();
  const { at, progress, ...rest } = hostPort.sent.at(-1) as Record<string, unknown>;
  expect(rest).toEqual({ exoweb: 'update', isAcknowledgement: true, fields: { volume: 0.5 } });
});

test('the page learns what the host supports, and keeps the seeks that merely make no sense yet', async () => {
  const { player, hosted, settle } = connect();
  hosted.update({ supportedCommands: new Set([...allPlayerCommands].filter((name) => !/Volume|Back$/.test(name))) });
  await settle();
  player.setMediaItems(items('ab'));
  expect(player.availableCommands).toContain('seekToNext');
  expect(player.availableCommands).not.toContain('setVolume');
  await settle();
  expect(player.availableCommands).toEqual(hosted.availableCommands);
});

test('a request that throws on the host is taken back with a warning', async () => {
  const { player, hosted, settle } = await ready('a');
  hosted.adjust = () => {
    throw new Error('no');
  };
  const log = record(player);
  player.setVolume(0.5);
  await settle();
  expect(log).toEqual(expect.arrayContaining(['volume: 0.5', 'volume: 1', 'warning: unexpected']));
});

test('an item that cannot be cloned throws, and leaves the player usable', async () => {
  const { player, hosted, settle } = await ready('a');
  const log = record(player);
  expect(() => player.addMediaItem({ ...item('b'), onPlay: () => 1 } as never)).toThrow(/media item cannot be sent/);
  expect(log).toEqual([]);
  player.addMediaItem(item('c'));
  await settle();
  expect([idsOf(player), idsOf(hosted)]).toEqual(['ac', 'ac']);
});

test('it all works over a real MessageChannel', async () => {
  const { port1, port2 } = new MessageChannel() as unknown as Record<'port1' | 'port2', MessageEndpoint>;
  const hosted = new HostedPlayer(systemClock);
  await new Promise<void>((onDisconnect) => {
    const player = new RemotePlayer(port1, { onDisconnect });
    port1.postMessage({ type: 'foreign' }, []);
    player.setMediaItems(items('ab'));
    player.release();
    hostPlayer(hosted, port2);
  });
  expect(hosted.requests.map(({ type }) => type)).toEqual(['setMediaItems', 'release']);
});
