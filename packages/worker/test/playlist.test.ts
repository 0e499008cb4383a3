import { serialize } from 'node:v8';
import { PlaylistTimeline, SingleWindowTimeline, type Player } from '@exoweb/common';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, idsOf, item, ready, record, type HostedPlayer } from './harness';

function shuffledIds({ currentTimeline: timeline }: Player) {
  const ids = [];
  let index = timeline.getFirstWindowIndex(true);
  for (; index !== undefined; index = timeline.getNextWindowIndex(index, 'off', true)) {
    ids.push(timeline.getWindow(index).mediaItem.id);
  }
  return ids;
}

function reshuffle(hosted: HostedPlayer, seed: number) {
  const { children } = hosted.currentTimeline as PlaylistTimeline;
  const shuffledIndices = children.map((_, index) => index).sort((a, b) => Math.sin(a * seed) - Math.sin(b * seed));
  hosted.update({ timeline: new PlaylistTimeline(children, { shuffledIndices }) });
}

test("the host gets mapped items, and the page keeps the app's own", async () => {
  const { player, hosted, hostPort, settle } = connect({
    mapMediaItem: (mediaItem) => ({ ...mediaItem, uri: `/media/${mediaItem.uri}` }),
  });
  const own = item('a');
  player.setMediaItems([own, own]);
  player.prepare();
  await settle();
  hosted.load();
  await settle();
  expect(hosted.currentMediaItem?.uri).toBe('/media/a.mp4');
  expect(player.currentMediaItem).toBe(own);
  expect(player.getMediaItemAt(1)).toBe(own);
  expect(player.durationMs).toBe(60_000);
  expect(JSON.stringify(hostPort.sent)).not.toContain('a.mp4');
});

test('new metadata for an item with a Blob does not interrupt it', async () => {
  const { player, hosted, settle } = connect();
  const file = { ...item('a'), data: new Blob(['x']), metadata: { title: 'Old', artist: 'Someone' } };
  player.setMediaItem(file);
  await settle();
  const log = record(player);
  const renamed = { ...file, metadata: { title: 'New' } };
  player.replaceMediaItem(0, renamed);
  expect(player.mediaMetadata).toEqual({ title: 'New' });
  await settle();
  expect(hosted.requests.at(-1)?.type).toBe('updateMediaItems');
  expect(hosted.mediaMetadata).toEqual({ title: 'New' });
  expect(player.currentMediaItem).toBe(renamed);
  expect(log).toEqual(['timeline: playlist-changed']);
});

test("items added or renamed on the host's side cross", async () => {
  const { player, hosted, settle } = await ready('a');
  const log = record(player);
  hosted.addMediaItem(item('x'), 0);
  hosted.replaceMediaItem(1, { ...item('a'), id: 'z' });
  await settle();
  expect([idsOf(player), player.currentMediaItemIndex]).toEqual(['xz', 1]);
  expect(log).toEqual(['timeline: playlist-changed', 'timeline: playlist-changed']);
});

test('a request that crosses an edit on the host reaches the item that the app meant', async () => {
  const { player, hosted, settle } = await ready('abc');
  hosted.addMediaItem(item('x'), 0);
  player.removeMediaItem(1);
  player.seekToMediaItem(1);
  player.addMediaItem(item('d'));
  await settle();
  expect([idsOf(player), player.currentMediaItem?.id]).toEqual(['xacd', 'c']);
});

test('a timeline of any shape crosses, with its periods and order', async () => {
  const { player, hosted, settle } = connect();
  const periods = ['p', 'q'].map((uid) => ({ uid, id: uid, durationUs: 1000 }));
  const child = (id: string) => ({ uid: id, timeline: new SingleWindowTimeline({ mediaItem: item(id), periods }) });
  const inner = new PlaylistTimeline([child('b'), child('c')], { shuffledIndices: [1, 0] });
  const timeline = new PlaylistTimeline([child('a'), { uid: 'inner', timeline: inner }]);
  hosted.update({ timeline, currentMediaItemIndex: 1, positionMs: 1.5 });
  await settle();
  expect(shuffledIds(player)).toEqual(['a', 'c', 'b']);
  expect(player.currentPeriodIndex).toBe(3);
  expect(player.currentTimeline.getPeriod(3)).toMatchObject({ id: 'q', windowIndex: 1, positionInWindowUs: 1000 });
});

test('an edit of 10,000 shuffled items crosses in a few hundred bytes', async () => {
  const { player, hosted, pagePort, hostPort, settle } = connect();
  const bytesOf = async (edit: () => void) => {
    pagePort.sent.length = hostPort.sent.length = 0;
    edit();
    await settle();
    return [serialize(pagePort.sent).length, serialize(hostPort.sent).length] as const;
  };
  await settle();
  const list = Array.from({ length: 10_000 }, (_, index) => item(`${index}`));
  expect((await bytesOf(() => player.setMediaItems(list)))[1]).toBeLessThan(1000);
  await bytesOf(() => reshuffle(hosted, 1));
  for (const edit of [
    () => player.addMediaItem(item('x'), 5000),
    () => player.moveMediaItem(9000, 3),
    () => player.removeMediaItems(10, 4000),
    () => player.replaceMediaItem(7, item('y')),
    () => hosted.load(),
  ]) {
    expect(Math.max(...(await bytesOf(edit)))).toBeLessThan(1000);
  }
  expect(shuffledIds(player)).toEqual(shuffledIds(hosted));
});

test('whatever both sides do, the page ends up with what the host has', async () => {
  const step = fc.record({
    kind: fc.constantFrom('set', 'add', 'add', 'move', 'remove', 'replace', 'rename', 'seek', 'shuffle', 'load'),
    isOnHost: fc.constantFrom(false, false, true),
    a: fc.nat(5),
    b: fc.nat(3),
    waitMs: fc.constantFrom(0, 0, 7, 25),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
      const { player, hosted, world } = await ready('abc');
      const problems: unknown[] = [];
      player.on('warning', (warning) => problems.push(warning));
      let count = 0;
      const fresh = (length: number) => Array.from({ length }, () => item(`${count++},`));
      for (const { kind, isOnHost, a, b, waitMs } of steps) {
        const side = isOnHost ? hosted : player;
        if (kind === 'set') side.setMediaItems(fresh(a), { startIndex: b });
        if (kind === 'add') side.addMediaItems(fresh(b), a);
        if (kind === 'move') side.moveMediaItems(b, b + 2, a);
        if (kind === 'remove') side.removeMediaItems(a, a + b);
        if (kind === 'replace') side.replaceMediaItems(b, b + 2, fresh(a));
        if (kind === 'rename' && b < side.mediaItemCount)
          side.replaceMediaItem(b, { ...side.getMediaItemAt(b), id: `${count++};` });
        if (kind === 'seek') side.seekToMediaItem(b, a * 100);
        if (kind === 'shuffle') reshuffle(hosted, a + 1);
        if (kind === 'load' && hosted.mediaItemCount > 0) hosted.load();
        await world.advance(waitMs);
      }
      await world.advance(50);
      const view = (p: Player) => [
        idsOf(p),
        shuffledIds(p),
        p.currentMediaItem,
        p.currentPositionMs,
        p.playbackState,
        p.durationMs,
      ];
      expect(view(player)).toEqual(view(hosted));
      expect(problems).toEqual([]);
    }),
    { seed: 1, numRuns: 50 },
  );
});
