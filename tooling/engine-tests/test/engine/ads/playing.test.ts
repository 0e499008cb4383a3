import { fakeItem, FakeTimeline, recordEvents } from '@exoweb/test-utils';
import { expect, test } from 'vitest';
import { adBreak, adsRig, SECOND_US } from './ads-rig';

const ROLLS = [adBreak('pre', 0), adBreak('mid', 4, { count: 2 }), adBreak('post', 'end')];

test('pre-, mid- and post-rolls are loaded ahead, and play with no gap and no renderer stopped', async () => {
  const { player, path, playToAd, playToEnd, created, reports, states, video } = adsRig(ROLLS);
  await playToAd('pre', 500);
  expect(created()).toBe('pre.0 content mid.0 mid.1 content post.0');
  await playToEnd();
  expect(path()).toBe('pre.0:0-2 0-4 mid.0:0-2 mid.1:0-2 4-10 post.0:0-2');
  expect(created()).toBe('pre.0 content mid.0 mid.1 content post.0');
  expect(reports()).toEqual(['pre.0 complete', 'mid.0 complete', 'mid.1 complete', 'post.0 complete']);
  expect(states).toEqual(['buffering', 'ready', 'ended']);
  expect(video.calls).toEqual(['enable', 'start', ...Array(5).fill('replaceStream'), 'stop']);
  const startMs = video.presented[0].atMs;
  expect(video.presented.map(({ atMs }) => Math.round(atMs - startMs))).toEqual(
    Array.from({ length: 450 }, (_, i) => i * 40),
  );
  expect(player).toMatchObject({ isPlayingAd: false, currentPositionMs: 10_000 });
});

test('an ad has its own position and buffer, beside those of the content', async () => {
  const { player, playUntil, playToAd } = adsRig([adBreak('mid', 4, { offset: 1 })]);
  await playUntil({ positionMs: 1000 });
  expect(player).toMatchObject({ bufferedPositionMs: 10_000, totalBufferedDurationMs: 10_000 });
  await playToAd('mid', 500);
  expect(player).toMatchObject({
    currentPositionMs: 500,
    durationMs: 2000,
    bufferedPositionMs: 2000,
    contentPositionMs: 5000,
    contentDurationMs: 10_000,
    contentBufferedPositionMs: 10_000,
    totalBufferedDurationMs: 6500,
  });
});

test.each([
  ['a resume offset', [adBreak('m', 4, { offset: 3 })], '0-4 m.0:0-2 7-10'],
  ['an offset past the end', [adBreak('m', 4, { offset: 30 }), adBreak('n', 6)], '0-4 m.0:0-2'],
  ['that, with a post-roll', [adBreak('m', 4, { offset: 30 }), adBreak('p', 'end')], '0-4 m.0:0-2 p.0:0-2'],
  ['breaks at one time', [adBreak('m', 4, { offset: 1 }), adBreak('n', 4, { offset: 2 })], '0-4 m.0:0-2 n.0:0-2 7-10'],
  [
    'a break at a resume point',
    [adBreak('m', 4, { offset: 2.01 }), adBreak('n', 6, { offset: 1 })],
    '0-4 m.0:0-2 n.0:0-2 7-10',
  ],
  ['a break in what another replaces', [adBreak('m', 4, { offset: 3 }), adBreak('n', 5)], '0-4 m.0:0-2 7-10'],
  [
    'breaks at and past the end',
    [adBreak('m', 10), adBreak('n', 12), adBreak('p', 'end')],
    '0-10 m.0:0-2 n.0:0-2 p.0:0-2',
  ],
  ['empty and played breaks', [adBreak('m', 0, { count: 0 }), adBreak('n', 4, { ad: { state: 'played' } })], '0-10'],
  ['an ad of unknown length', [adBreak('m', 4, { ad: { durationUs: undefined } })], '0-4 m.0:0-2 4-10'],
])('%s', async (_, groups, expected) => {
  const { path, playToEnd } = adsRig(groups, { after: [fakeItem('b', 1000)] });
  await playToEnd();
  expect(path()).toBe(`${expected} b:0-1`);
});

test('a repeat plays no ad again, even when it is queued before the first has played', async () => {
  const { player, path, playUntil, created, states } = adsRig(ROLLS);
  const transitions = recordEvents(player, ['mediaItemTransition']);
  player.setRepeatMode('one');
  await playUntil(() => transitions.length === 2);
  expect(path()).toBe('pre.0:0-2 0-4 mid.0:0-2 mid.1:0-2 4-10 post.0:0-2 0-10');
  expect(created()).toMatch(/^pre.0 content mid.0 mid.1 content post.0( content)+$/);
  expect(states).toEqual(['buffering', 'ready']);
});

test('server-side ads play through again, but a seek over them does not go back', async () => {
  const serverSide = { isServerSideInserted: true };
  const { player, path, playToEnd } = adsRig([adBreak('m', 4, serverSide)]);
  await playToEnd();
  player.seekTo(3000);
  await playToEnd();
  player.seekTo(5000);
  await playToEnd();
  expect(path()).toBe('0-4 m.0:0-2 4-10 3-4 m.0:0-2 4-10 5-10');
});

test.each([
  [false, [false, false]],
  [true, [true, true]],
])(
  'with server-side ads %s, renderers are told that the joins continue a stream: %j',
  async (isServerSideInserted, expected) => {
    const { video, playToEnd } = adsRig([adBreak('m', 4, { isServerSideInserted })]);
    const joins = [];
    const replaceStream = video.replaceStream.bind(video);
    video.replaceStream = (input) => (joins.push(video.input.isContinued), replaceStream(input));
    await playToEnd();
    expect(joins).toEqual(expected);
  },
);

test('breaks play in every period of a window, and an offset may cross into the next', async () => {
  const timeline = new FakeTimeline({ durationUs: 12 * SECOND_US, periodCount: 3 });
  const ads = [[adBreak('a', 'end')], [adBreak('b', 0), adBreak('c', 3, { offset: 2 })], [adBreak('d', 'end')]];
  const { path, playToEnd, states } = adsRig([], { source: { timeline, ads: ads.map((groups) => ({ groups })) } });
  await playToEnd();
  expect(path()).toBe('0-4 a.0:0-2 b.0:0-2 4-7 c.0:0-2 9-12 d.0:0-2');
  expect(states).toEqual(['buffering', 'ready', 'ended']);
});

test('a post-roll follows content whose length is never known', async () => {
  const timeline = new FakeTimeline({ durationUs: undefined });
  const rig = adsRig([adBreak('post', 'end')], { source: { timeline, mediaDurationUs: 3 * SECOND_US } });
  await rig.playToEnd();
  expect(rig.path()).toBe('0-3 post.0:0-2');
  expect(rig.player.currentPositionMs).toBe(3000);
});

test('pauseAtEndOfMediaItems pauses after the post-roll, and nowhere else', async () => {
  const { player, path, playUntil, playToEnd, reports } = adsRig(ROLLS, { after: [fakeItem('b', 1000)] });
  player.setPauseAtEndOfMediaItems(true);
  await playUntil(() => !player.playWhenReady);
  expect(path()).toBe('pre.0:0-2 0-4 mid.0:0-2 mid.1:0-2 4-10 post.0:0-2');
  expect(player).toMatchObject({ currentMediaItemIndex: 0, isPlayingAd: false, currentPositionMs: 10_000 });
  await playToEnd();
  expect(path()).toMatch(/post.0:0-2 b:0-1$/);
  expect(reports().filter((report) => report.startsWith('post'))).toEqual(['post.0 complete']);
});

test('messages go by content time, and each comes once', async () => {
  const { player, playToEnd } = adsRig(ROLLS);
  const heard = [];
  for (const positionMs of [0, 1000, 4000, 5000, 10_000]) {
    const hear = () => heard.push([player.isPlayingAd, Math.round(player.currentPositionMs)]);
    player.sendMessage(hear, { type: 'test' }, { positionMs, repeats: true });
  }
  await playToEnd();
  expect(heard).toEqual([0, 1000, 4000, 5000, 10_000].map((positionMs) => [false, positionMs]));
});

test("an ad's tags do not become the item's", async () => {
  const source = { metadata: { title: 'Film' }, getAdOptions: () => ({ metadata: { title: 'Soap', artist: 'Shop' } }) };
  const { player, playToEnd } = adsRig(ROLLS, { source });
  const seen = [];
  player.on('mediaMetadata', () => seen.push(player.mediaMetadata));
  await playToEnd();
  expect(seen).toEqual([{ title: 'Film' }]);
});

test('the playing period hears of progress, pauses, muting and clicks', async () => {
  const { player, playToAd, sources, reports } = adsRig(ROLLS);
  await playToAd('mid', 500);
  player.pause();
  player.setMuted(true);
  expect(sources[0].reports.at(-1)).toMatchObject({
    id: { ad: { groupId: 'mid', indexInGroup: 0 } },
    type: 'progress',
    positionUs: 500_000,
    isPlaying: false,
    playWhenReady: false,
    isMuted: true,
  });
  player.reportAdClick();
  expect(reports().at(-1)).toBe('mid.0 click');
});

test('stop() and prepare() go on in the ad', async () => {
  const { player, path, playToAd, playToEnd } = adsRig([adBreak('mid', 4)]);
  await playToAd('mid', 500);
  player.stop();
  expect(player).toMatchObject({ isPlayingAd: true, currentPositionMs: 500, contentPositionMs: 4000 });
  await playToEnd();
  expect(path()).toBe('0-4 mid.0:0-2 4-10');
});

test('edits around an ad leave it playing, and removing its item moves on', async () => {
  const { player, path, playToAd, runUntil, states } = adsRig([adBreak('mid', 4)]);
  await playToAd('mid', 500);
  player.addMediaItems([fakeItem('before')], 0);
  player.addMediaItems([fakeItem('b', 1000)]);
  await runUntil({ positionMs: 1000 });
  expect(states).toEqual(['buffering', 'ready']);
  player.removeMediaItem(1);
  await runUntil({ state: 'ended' });
  expect(path()).toBe('0-4 mid.0:0-1 b:0-1');
});

test('timed metadata in an ad has the time of the content, and its tags are left out', async () => {
  const { player, clock, video, playToAd, playToEnd } = adsRig([adBreak('mid', 4)]);
  const events = recordEvents(player, ['timedMetadata', 'mediaMetadata']);
  await playToAd('mid', 500);
  const entries = [{ type: 'test' }];
  video.host.reportMetadata(video.input.offsetUs + 500_000, entries, { title: 'Soap' });
  await clock.advance(10);
  await playToEnd();
  expect(events).toEqual([['timedMetadata', { positionMs: 4000, entries }]]);
});

test('playback rests at the end of content that gets shorter after its post-roll', async () => {
  const { player, clock, sources, playToEnd } = adsRig([adBreak('post', 'end')]);
  await playToEnd();
  sources[0].setTimeline(new FakeTimeline({ durationUs: 8 * SECOND_US }));
  await clock.advance(10);
  expect(player).toMatchObject({ playbackState: 'ended', currentPositionMs: 8000 });
});
