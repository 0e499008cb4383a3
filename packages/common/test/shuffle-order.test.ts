import { expect, test } from 'vitest';
import { DefaultShuffleOrder } from '../src';

test('a seed decides the order, and moves on so that the next differs', () => {
  const first = new DefaultShuffleOrder({ seed: 7 }).withReplaced(20, undefined);
  expect(new DefaultShuffleOrder({ seed: 7 }).withReplaced(20, undefined)).toEqual(first);
  expect(first.withReplaced(20, undefined).indices).not.toEqual(first.indices);
  expect(first.indices.toSorted((a, b) => a - b)).toEqual([...Array(20).keys()]);
});

test('orders without a seed differ', () => {
  const shuffle = () => new DefaultShuffleOrder().withReplaced(50, undefined).indices;
  expect(shuffle()).not.toEqual(shuffle());
});

test('the item that playback starts at comes first', () => {
  const starts = [0, 1, 2, 3, 4].map((start) => new DefaultShuffleOrder({ seed: 1 }).withReplaced(5, start).indices[0]);
  expect(starts).toEqual([0, 1, 2, 3, 4]);
});

test('adding and removing leave the other items in their order', () => {
  const order = new DefaultShuffleOrder({ indices: [3, 0, 4, 1, 2], seed: 1 });
  expect(order.withRemoved(1, 3).indices).toEqual([1, 0, 2]);
  expect(order.withInserted(2, 3).indices).toHaveLength(8);
  expect(order.withInserted(2, 3).withRemoved(2, 5).indices).toEqual(order.indices);
});

test.each([
  ['a new playlist', (order: DefaultShuffleOrder) => order.withReplaced(3, undefined)],
  ['added items', (order: DefaultShuffleOrder) => order.withReplaced(1, 0).withInserted(1, 2)],
])('every order of %s is equally likely', (_, shuffle) => {
  const counts = new Map<string, number>();
  for (let run = 0, order = new DefaultShuffleOrder({ seed: 1 }); run < 6000; run++) {
    order = shuffle(order);
    counts.set(order.indices.join(), (counts.get(order.indices.join()) ?? 0) + 1);
  }
  expect(counts.size).toBe(6);
  for (const count of counts.values()) expect(Math.abs(count - 1000)).toBeLessThan(100);
});
