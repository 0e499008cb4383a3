import { fakeItem, FakeTimeline, recordEvents, testPlayer } from '@exoweb/test-utils';
import { expect, test } from 'vitest';

function withMessages(items) {
  const rig = testPlayer(items);
  const { player } = rig;
  const heard = [];
  const send = (type, timing) =>
    player.sendMessage(
      ({ type }) => heard.push([type, player.currentMediaItem.id, Math.round(player.currentPositionMs)]),
      { type },
      timing,
    );
  return { ...rig, heard, send };
}

test('messages come in order of position, at their position, the start and the end included', async () => {
  const { playUntil, heard, send } = withMessages([fakeItem('a', 2000), fakeItem('b', 2000)]);
  send('b end', { mediaItemIndex: 1, positionMs: Infinity });
  send('b start', { mediaItemIndex: 1, positionMs: 0 });
  send('a end', { positionMs: 2000 });
  send('second', { positionMs: 777 });
  send('third', { positionMs: 777 });
  send('first', { positionMs: 0 });
  await playUntil({ state: 'ended' });
  expect(heard).toEqual([
    ['first', 'a', 0],
    ['second', 'a', 777],
    ['third', 'a', 777],
    ['a end', 'a', 2000],
    ['b start', 'b', 0],
    ['b end', 'b', 2000],
  ]);
});

test('one with no position comes at once, even when idle', () => {
  const { heard, send } = withMessages([fakeItem('a')]);
  send('now');
  expect(heard).toEqual([['now', 'a', 0]]);
});

test('a renderer gets its message at the position', async () => {
  const { player, playUntil, video } = testPlayer([fakeItem('a')]);
  player.sendMessage(video, { type: 'hello', payload: 1 }, { positionMs: 1500 });
  await playUntil({ positionMs: 1499 });
  expect(video.messages).toEqual([]);
  await playUntil({ positionMs: 1501 });
  expect(video.messages).toEqual([{ type: 'hello', payload: 1 }]);
});

test('one that repeats comes on each pass until it is cancelled', async () => {
  const { player, playUntil, clock, heard, send } = withMessages([fakeItem('a', 1000)]);
  player.setRepeatMode('one');
  send('once', { positionMs: 300 });
  const cancel = send('again', { positionMs: 0, repeats: true });
  await playUntil(() => clock.nowMs() > 2500);
  cancel();
  await clock.advance(2000);
  expect(heard.map(([type]) => type)).toEqual(['again', 'once', 'again', 'again']);
});

test('a seek over a message leaves it waiting, and a seek onto it delivers it', async () => {
  const { player, playUntil, clock, heard, send } = withMessages([fakeItem('a')]);
  send('skipped', { positionMs: 3000 });
  await playUntil({ positionMs: 1000 });
  player.seekTo(3001);
  await playUntil({ positionMs: 4000 });
  expect(heard).toEqual([]);
  player.pause();
  player.seekTo(3000);
  await clock.advance(100);
  expect(heard).toEqual([['skipped', 'a', 3000]]);
});

test('a message follows its item through edits, and goes with it', async () => {
  const { player, playUntil, heard, send } = withMessages(['a', 'b', 'c'].map((id) => fakeItem(id, 1000)));
  send('in b', { mediaItemIndex: 1, positionMs: 500 });
  send('in c', { mediaItemIndex: 2, positionMs: 500 });
  player.moveMediaItem(2, 1);
  player.replaceMediaItem(2, fakeItem('d', 1000));
  await playUntil({ state: 'ended' });
  expect(heard).toEqual([['in c', 'c', 500]]);
});

test('a position in a later period of an item is found', async () => {
  const timeline = new FakeTimeline({ durationUs: 3_000_000, periodCount: 3 });
  const { playUntil, heard, send } = withMessages([fakeItem('a', 0, { timeline })]);
  send('boundary', { positionMs: 1000 });
  send('inside', { positionMs: 2400 });
  await playUntil({ state: 'ended' });
  expect(heard).toEqual([
    ['boundary', 'a', 1000],
    ['inside', 'a', 2400],
  ]);
});

test('a callback may seek, which makes a loop', async () => {
  const { player, playUntil, clock, video } = testPlayer([fakeItem('a')]);
  player.sendMessage(() => player.seekTo(1000), { type: 'loop' }, { positionMs: 1190, repeats: true });
  player.seekTo(1000);
  await playUntil(() => clock.nowMs() > 500);
  expect(video.presented.slice(0, 7).map(({ sample }) => sample.timeUs / 1000)).toEqual([
    1000, 1040, 1080, 1120, 1160, 1000, 1040,
  ]);
});

test('a callback that throws is a warning, and one that cancels the next is obeyed', async () => {
  const { player, playUntil, heard, send } = withMessages([fakeItem('a', 1000)]);
  const warnings = recordEvents(player, ['warning']);
  const fail = () => {
    cancel();
    throw new Error('oops');
  };
  player.sendMessage(fail, { type: 'fail' }, { positionMs: 100 });
  const cancel = send('cancelled', { positionMs: 100 });
  await playUntil({ state: 'ended' });
  expect([heard, warnings.map(([, { message }]) => message)]).toEqual([[], ['unexpected: oops']]);
});

test('a position or an item that cannot be is refused', () => {
  const { send } = withMessages([fakeItem('a')]);
  expect(() => send('x', { positionMs: NaN })).toThrow(RangeError);
  expect(() => send('x', { positionMs: 0, mediaItemIndex: 1 })).toThrow(RangeError);
});
