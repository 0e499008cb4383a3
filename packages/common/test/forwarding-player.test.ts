import { expect, test } from 'vitest';
import { BasePlayer, ForwardingPlayer, type Player } from '../src';
import { readyPlayer, record } from './model-player';

const members = Object.entries(Object.getOwnPropertyDescriptors(ForwardingPlayer.prototype)).filter(
  ([name]) => name !== 'constructor',
);

test('every member goes to its namesake, with all its arguments', () => {
  expect(members.map(([name]) => name)).toEqual(
    expect.arrayContaining(Object.getOwnPropertyNames(BasePlayer.prototype).filter((name) => name !== 'constructor')),
  );
  for (const [name, { get, value: method }] of members) {
    const calls: unknown[][] = [];
    const wrapped = { [name]: get ? Symbol(name) : (...given: unknown[]) => calls.push(given) };
    const player = new ForwardingPlayer(wrapped as unknown as Player);
    const given = ['x', 'y', 'z'].slice(0, method?.length);
    if (get) expect(get.call(player), name).toBe(wrapped[name]);
    else method.apply(player, given);
    expect(calls, name).toEqual(get ? [] : [given]);
  }
});

test('a subclass changes one member and keeps the rest', async () => {
  class NoSkipping extends ForwardingPlayer {
    override seekToNext() {}
  }
  const player = new NoSkipping(await readyPlayer('ab'));
  const log = record(player);
  player.seekToNext();
  player.setVolume(0.5);
  expect(player.getMediaItemAt(player.currentMediaItemIndex).id).toBe('a');
  expect(log).toEqual(['volume: 0.5']);
});
