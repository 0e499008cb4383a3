import { expect, test } from 'vitest';
import { feed, FILE, item, PreloadRig, samples } from './preload-rig';

const ids = (rig) => rig.manager.status.map(({ mediaItem }) => mediaItem.id).join(' ');

test('loads one item at a time, nearest first, each to its stage, and looks at no others', async () => {
  const rig = new PreloadRig({});
  const items = Array.from({ length: 5000 }, (_, index) => item(`i${index}`));
  const order = new Set();
  rig.manager.setItems(items, 100);
  await rig.clock.advance();
  await rig.clock.runUntil(() => {
    expect(rig.connected.length).toBeLessThanOrEqual(1);
    for (const id of rig.connected) order.add(id);
    return rig.manager.status.every(({ state }) => state === 'loaded');
  });
  await rig.clock.advance();
  expect([...order].join(' ')).toBe('i100 i101 i99 i102 i98 i103 i104');
  const rows = rig.manager.status.map(({ distance, stage, bufferedMs }) => [
    distance,
    stage,
    Math.floor(bufferedMs / 1500),
  ]);
  expect(rows.slice(0, 4)).toEqual([
    [0, 'samples', 2],
    [1, 'samples', 2],
    [-1, 'samples', 1],
    [2, 'samples', 1],
  ]);
  expect(rows.at(-1)).toEqual([4, 'source', 0]);
  expect([rig.made.length, rig.connected]).toEqual([7, []]);
});

test('the early stages of a stream ask for no media', async () => {
  const rig = new PreloadRig({ ahead: [{ stage: 'tracks' }, { stage: 'source' }] });
  await rig.preload([...'abc'].map((id) => item(id, 'dash/ladder/index.mpd')));
  expect(rig.manager.status.map(({ stage }) => stage)).toEqual(['tracks', 'tracks', 'source']);
  expect(rig.network.requests.map(({ spec }) => spec.uri.split('/').at(-1))).toEqual(Array(3).fill('index.mpd'));
});

test('follows the playlist through edits, shuffling and repeating, and keeps what is still near', async () => {
  const rig = new PreloadRig({ ahead: [samples(500), samples(500)], behind: [samples(500)] });
  const { player } = rig;
  player.setMediaItems(feed('abcde'));
  await rig.settle();
  expect(ids(rig)).toBe('a b c');
  player.addMediaItem(item('x'), 1);
  player.setRepeatMode('all');
  await rig.settle();
  expect(ids(rig)).toBe('a x e b');
  expect(rig.requestsOf('b')).toHaveLength(1);
  player.setShuffleModeEnabled(true);
  await rig.settle();
  expect(rig.manager.status[1].mediaItem).toBe(player.getMediaItemAt(player.nextMediaItemIndex));
  player.clearMediaItems();
  await rig.settle();
  expect(ids(rig)).toBe('');
});

test('the farthest gives way to keep within the budget', async () => {
  const ahead = Array(4).fill(samples(3000));
  const rig = new PreloadRig({ ahead, behind: ahead });
  await rig.preload(feed('a'));
  const maxBytes = rig.bytes * 3.6;
  const loaded = () => rig.manager.status.flatMap(({ state, mediaItem }) => (state === 'loaded' ? mediaItem.id : []));
  rig.manager.setOptions({ ahead, behind: ahead, maxBytes });
  rig.manager.setItems(feed('abcdef'), 0);
  await rig.clock.advance(10_000);
  expect(loaded()).toEqual(['a', 'b', 'c']);
  rig.manager.setItems(feed('abcdef'), 3);
  await rig.clock.advance(10_000);
  expect([loaded(), rig.statusOf('a').bytes]).toEqual([['d', 'e', 'c'], 0]);
  expect(rig.requestsOf('c')).toHaveLength(1);
  expect(rig.bytes).toBeLessThanOrEqual(maxBytes);
  expect([rig.connected, rig.clock.pendingTaskCount]).toEqual([[], 0]);
});

test('waits while the playing item is short of data, and breaks off when it becomes so', async () => {
  const rig = new PreloadRig({ ahead: [samples(9000)] });
  const { player } = rig;
  rig.link.bitsPerSecond = 300_000;
  rig.manager.setItems([item('a'), item('b')], 0);
  await rig.start(item('a'));
  await rig.until(() => rig.connected.includes('b'));
  expect(player.totalBufferedDurationMs).toBeGreaterThanOrEqual(5000);
  await rig.clock.advance(200);

  player.setMediaItem(item('c'));
  await rig.clock.advance();
  expect(rig.connected).toEqual(['c']);
});

test('refuses options, indexes and positions that can never be right', () => {
  const { manager } = new PreloadRig({});
  const bad = [{ maxBytes: 0 }, { playerBufferMs: NaN }, { ahead: [{ stage: 'all' }] }, { behind: [samples(-1)] }];
  for (const options of [...bad, { ahead: 3 }]) expect(() => manager.setOptions(options)).toThrow(RangeError);
  expect(() => manager.setItems([], -1)).toThrow(RangeError);
  expect(() => manager.setItems([{ mediaItem: item('a'), startPositionMs: NaN }])).toThrow(RangeError);
});

const PATHS = [FILE, 'slow/vp9-opus.webm', 'hls/ts/index.m3u8', 'dash/periods/index.mpd'];

test.each([1, 2, 3, 5])('whatever is done, the budget holds and nothing leaks (seed %i)', async (seed) => {
  const random = (count) => (seed = (seed * 48271) % 0x7fffffff) % count;
  const pick = () => ((number) => item(`i${number}`, PATHS[number % 4]))(random(8));
  const maxBytes = 40_000 + random(200_000);
  const held = new Set();
  const createSource = (mediaItem) => {
    const source = rig.factory.createMediaSource(mediaItem);
    const keep = (thing) => (held.add(thing), thing);
    return {
      mediaItem,
      get error() {
        return source.error;
      },
      prepare(...args) {
        const release = keep(source.prepare(...args));
        return () => (expect(held.delete(release)).toBe(true), release());
      },
      createPeriod: (id) => keep(source.createPeriod(id)),
      releasePeriod: (period) => (expect(held.delete(period)).toBe(true), source.releasePeriod(period)),
    };
  };
  const rig = new PreloadRig({ maxBytes }, { createSource, chunkBytes: 8000 });
  const { player, manager } = rig;
  const some = () => Array.from({ length: 5 }, pick);
  const actions = [
    () => player.setMediaItems(some()),
    () => player.seekToNextMediaItem(),
    () => player.seekToPreviousMediaItem(),
    () => player.seekTo(random(3000)),
    () => player.addMediaItem(pick(), random(4)),
    () => player.removeMediaItem(random(4)),
    () => player.stop(),
    () => (player.prepare(), player.play()),
    () => (player.prepare(), player.play()),
    () => player.setTrackSelectionParameters({ disabledTrackTypes: random(2) ? ['audio'] : [] }),
    () =>
      manager.setItems(
        random(2) ? undefined : some().map((mediaItem) => ({ mediaItem, startPositionMs: random(2) * 1200 })),
      ),
  ];
  player.setMediaItems(some());
  for (let step = 0; step < 40; step++) {
    actions[random(actions.length)]();
    await rig.clock.advance([0, 30, 100, 500][random(4)]);
    expect(rig.bytes).toBeLessThanOrEqual(maxBytes);
    expect(manager.status.filter(({ state }) => state === 'failed')).toEqual([]);
  }
  player.stop();
  rig.video.presented.length = 0;
  await rig.start(item('i0'));
  player.play();
  await rig.until({ positionMs: 1700 });
  expect(rig.times()).toEqual(expect.arrayContaining([0, 200, 400, 600, 800, 1000]));
  player.release();
  await rig.clock.advance();
  expect([rig.problems, held.size, rig.connected, rig.clock.pendingTaskCount]).toEqual([[], 0, [], 0]);
});
