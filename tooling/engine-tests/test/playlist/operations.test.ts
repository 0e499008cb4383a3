import { PlaybackError, type Player } from '@exoweb/common';
import { fakeItem, FakeMediaSource, FakeTimeline, runPlayerUntil, testPlayer } from '@exoweb/test-utils';
import { describe, expect, test } from 'vitest';
import { idsOf, logEvents, plainItem, remotePlayer } from './remote-rig';

const items = (ids: string) => [...ids].map((id) => plainItem(id, 1000));

describe.each(['an ExoPlayer', 'a RemotePlayer'])('%s that is playing b of a, b, c', (kind) => {
  async function playing() {
    const { page, engine, clock, channel } = remotePlayer(0);
    const player: Player = kind === 'an ExoPlayer' ? engine : page;
    player.setMediaItems(items('abc'), { startIndex: 1 });
    player.prepare();
    player.play();
    await runPlayerUntil(engine, clock, { state: 'ready', positionMs: 200 });
    await clock.advance();
    return { player, clock, channel, log: logEvents(player), engineLog: logEvents(engine) };
  }

  const edited = 'timeline: playlist-changed';
  const movedOnTo = (id: string) => [edited, `remove: b@200 > ${id}@0`, `item: ${id}, playlist-changed`];
  const soughtTo = (id: string, ms = 0) => [`seek: b@200 > ${id}@${ms}`, `item: ${id}, seek`, 'buffering'];

  test.each<[string, (player: Player) => void, string, string[]]>([
    ['sets a playlist', (p) => p.setMediaItems(items('xy')), 'Xy', [...movedOnTo('x'), 'buffering']],
    ['adds before it', (p) => p.addMediaItems(items('xy'), 0), 'xyaBc', [edited]],
    ['adds at the end', (p) => p.addMediaItems(items('x')), 'aBcx', [edited]],
    ['moves it', (p) => p.moveMediaItem(1, 2), 'acB', [edited]],
    ['moves another', (p) => p.moveMediaItem(2, 0), 'caB', [edited]],
    ['removes another', (p) => p.removeMediaItem(0), 'Bc', [edited]],
    ['removes it', (p) => p.removeMediaItem(1), 'aC', [...movedOnTo('c'), 'buffering']],
    ['removes it and the rest', (p) => p.removeMediaItems(1, 3), 'A', [...movedOnTo('a'), 'ended']],
    ['replaces another', (p) => p.replaceMediaItems(2, 3, items('xy')), 'aBxy', [edited]],
    ['replaces it', (p) => p.replaceMediaItems(1, 2, items('x')), 'aXc', [...movedOnTo('x'), 'buffering']],
    ['clears', (p) => p.clearMediaItems(), '', [...movedOnTo('nothing'), 'ended']],
    ['goes to the next', (p) => p.seekToNext(), 'abC', soughtTo('c')],
    ['goes to the previous', (p) => p.seekToPrevious(), 'Abc', soughtTo('a')],
    ['seeks into another', (p) => p.seekToMediaItem(2, 500), 'abC', soughtTo('c', 500)],
    ['seeks to its start', (p) => p.seekToDefaultPosition(), 'aBc', ['seek: b@200 > b@0', 'buffering']],
  ])('%s', async (_, act, playlist, events) => {
    const { player, channel, log, engineLog } = await playing();
    act(player);
    expect(log).toEqual(events);
    await channel.drain();
    const shown = idsOf(player).map((id, index) => (index === player.currentMediaItemIndex ? id.toUpperCase() : id));
    expect(shown.join('')).toBe(playlist);
    expect([log, engineLog]).toEqual([events, events]);
  });

  test.each(['seekToNext', 'seekToNextMediaItem', 'seekToPrevious', 'seekToPreviousMediaItem'] as const)(
    'reports a transition when %s wraps around a list of one',
    async (command) => {
      const { player, channel, log, engineLog } = await playing();
      player.removeMediaItem(2);
      player.removeMediaItem(0);
      player.setRepeatMode('all');
      player[command]();
      await channel.drain();
      expect(log).toEqual([edited, edited, ...soughtTo('b')]);
      expect(engineLog).toEqual(log);
    },
  );

  test('takes new metadata for the item and the playlist, and plays on', async () => {
    const { player, clock, log } = await playing();
    player.on('mediaMetadata', ({ title }) => log.push(`title: ${title}`));
    player.on('playlistMetadata', ({ title }) => log.push(`playlist: ${title}`));
    player.replaceMediaItem(2, { ...player.getMediaItemAt(2), metadata: { title: 'Third' } });
    player.replaceMediaItem(1, { ...player.getMediaItemAt(1), metadata: { title: 'Second' } });
    player.setPlaylistMetadata({ title: 'Album' });
    await clock.advance(900);
    expect(log).toEqual([
      edited,
      edited,
      'title: Second',
      'playlist: Album',
      'auto-transition: b@1000 > c@0',
      'item: c, auto',
      'title: Third',
    ]);
    expect(player.playlistMetadata).toEqual({ title: 'Album' });
  });

  test('starts a new playlist at a position, with no index given', async () => {
    const { player, clock } = await playing();
    player.pause();
    player.setMediaItems(items('xy'), { startPositionMs: 300 });
    await clock.advance(10);
    expect([player.playbackState, player.currentPositionMs]).toEqual(['ready', 300]);
  });
});

describe('preparation', () => {
  const album = [...'abcde'].map((id) => fakeItem(id, 40_000));

  test('is lazy: a source is made when loading nears its item', async () => {
    const { player, sources, clock } = testPlayer(album);
    player.prepare();
    await clock.advance(10);
    expect(sources.map(({ mediaItem }) => mediaItem.id)).toEqual(['a', 'b']);
    expect(player.currentTimeline.getWindow(2).isPlaceholder).toBe(true);
    player.seekToMediaItem(4);
    await clock.advance(10);
    expect(sources.map(({ mediaItem }) => mediaItem.id)).toEqual(['a', 'b', 'e']);
  });

  test('can be eager: every source starts with prepare(), or when it is added, and loads nothing yet', async () => {
    const { player, sources, clock } = testPlayer(album, {
      configure: (builder) => builder.setUseLazyPreparation(false),
    });
    expect(sources).toEqual([]);
    player.prepare();
    player.addMediaItem(fakeItem('f', 7000));
    await clock.advance(10);
    expect(sources.map(({ periods }) => periods.length)).toEqual([1, 1, 0, 0, 0, 0]);
    expect(player.currentTimeline.getWindow(5).durationUs).toBe(7_000_000);
    player.stop();
    expect(sources.every(({ isReleased }) => isReleased)).toBe(true);
  });

  test('that fails eagerly is not heard of until playback reaches the item', async () => {
    const timelineError = new PlaybackError('io-bad-http-status', 'gone');
    const { player, playUntil } = testPlayer([fakeItem('a', 200), fakeItem('b', 200, { timelineError })], {
      configure: (builder) => builder.setUseLazyPreparation(false),
    });
    await playUntil({ error: true });
    expect([player.error, player.currentMediaItem?.id]).toEqual([timelineError, 'b']);
  });
});

test('a seek into an item that is loaded fires its tracks once, with the getters to match', async () => {
  const formats = [{ type: 'audio', codec: 'opus' }] as const;
  const { player, playUntil } = testPlayer([fakeItem('a', 1000), fakeItem('b', 1000, { formats })]);
  await playUntil({ positionMs: 100 });
  const heard: unknown[] = [];
  player.on('tracks', (tracks) => heard.push(tracks));
  player.seekToNext();
  expect(heard).toEqual([player.currentTracks]);
});

test('a seek past the last period of a live window shows at once where it will land', async () => {
  const { page, clock, channel } = remotePlayer();
  page.setMediaItem(plainItem('live', 10_000, { isDynamic: true, live: {} }));
  page.prepare();
  await clock.advance(100);
  page.seekTo(99_000);
  expect(page.currentPositionMs).toBe(10_000);
  await channel.drain();
  expect(page.currentPositionMs).toBeCloseTo(10_000);
});

test('a duration that shrinks below the position takes nothing from the next item', async () => {
  const { player, sources, video, playUntil } = testPlayer([fakeItem('a', 4000), fakeItem('b', 400)]);
  await playUntil({ positionMs: 1010 });
  sources[0]!.setTimeline(new FakeTimeline({ durationUs: 400_000 }));
  await playUntil({ mediaItemIndex: 1 });
  expect(player.currentPositionMs).toBeLessThan(1);
  await playUntil({ state: 'ended' });
  const timesMs = video.presented.filter(({ mediaItem }) => mediaItem.id === 'b').map(({ atMs }) => atMs);
  expect(timesMs.at(-1)! - timesMs[0]!).toBeCloseTo(360, -1);
});

test('nor does one that is shorter when playback starts again', async () => {
  const { player, sources, playUntil } = testPlayer([fakeItem('a', 4000), fakeItem('b', 4000)]);
  await playUntil({ positionMs: 1000 });
  player.stop();
  player.prepare();
  player.pause();
  sources[0]!.setTimeline(new FakeTimeline({ durationUs: 400_000 }));
  await playUntil({ mediaItemIndex: 1 });
  expect(player.currentPositionMs).toBeLessThan(1);
});

test('a queued live item is entered afresh if its window no longer reaches where it was to start', async () => {
  const live = (durationUs: number) =>
    new FakeTimeline({ durationUs, defaultPositionUs: durationUs / 4, isDynamic: true, live: {} });
  const { player, sources, playUntil } = testPlayer([
    fakeItem('a', 200),
    fakeItem('b', 0, { timeline: live(8_000_000) }),
  ]);
  await playUntil({ positionMs: 100 });
  sources[1]!.setTimeline(live(1_000_000));
  await playUntil({ mediaItemIndex: 1 });
  expect(player.currentPositionMs).toBeCloseTo(350, -1);
});

test("the page's position follows a duration that shrinks below it and grows again", async () => {
  const { page, engine, clock } = remotePlayer(0);
  const source = new FakeMediaSource({ timeline: new FakeTimeline({ durationUs: 400_000 }) });
  engine.setMediaSource(source);
  engine.prepare();
  engine.play();
  await clock.advance(500);
  expect(page.currentPositionMs).toBe(400);
  for (const periodCount of [1, 2]) {
    source.setTimeline(new FakeTimeline({ durationUs: periodCount * 200_000, periodCount }));
    await clock.advance();
    expect([page.currentPositionMs, engine.currentPositionMs].map(Math.round)).toEqual([200, 200]);
  }
});

describe('while requests are pending', () => {
  async function crossing(act: (page: Player) => void) {
    const { page, clock } = remotePlayer(200);
    page.setMediaItems([plainItem('a', 1000), plainItem('b', 80), plainItem('c', 80), plainItem('d', 5000)]);
    page.prepare();
    page.play();
    await clock.advance(1250);
    const log = logEvents(page);
    page.on('mediaItemTransition', () => log.push(`now ${page.currentMediaItem?.id} at volume ${page.volume}`));
    act(page);
    await clock.advance(500);
    return log;
  }

  test('each transition reaches the page, with the getters to match', async () => {
    expect(await crossing((page) => page.setVolume(0.5))).toEqual([
      ...['auto-transition: a@1000 > b@0', 'item: b, auto', 'now b at volume 0.5'],
      ...['auto-transition: b@80 > c@0', 'item: c, auto', 'now c at volume 0.5'],
      ...['auto-transition: c@80 > d@0', 'item: d, auto', 'now d at volume 0.5'],
    ]);
  });

  test('a new period is no repeat, though the page never sees a timeline with both', async () => {
    const { page, engine, clock } = remotePlayer(200);
    const timelineOf = (...uids: string[]) =>
      new FakeTimeline({
        durationUs: uids.length * 500_000,
        periods: uids.map((uid) => ({ uid, durationUs: 500_000 })),
      });
    const source = new FakeMediaSource({ timeline: timelineOf('p') });
    await clock.advance(400);
    engine.setMediaSource(source);
    engine.prepare();
    engine.play();
    await clock.advance(400);
    const log = logEvents(page);
    page.setVolume(0.5);
    source.setTimeline(timelineOf('p', 'q'));
    await clock.advance(150);
    source.setTimeline(timelineOf('q'));
    await clock.advance(300);
    expect(log).toEqual(['auto-transition: fake@500 > fake@500']);
  });

  test('an item that the page has removed is never shown', async () => {
    const log = await crossing((page) => page.removeMediaItem(1));
    expect(log.filter((line) => line.startsWith('item'))).toEqual(['item: c, auto', 'item: d, auto']);
  });
});
