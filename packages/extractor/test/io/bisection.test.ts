import { expect, test } from 'vitest';
import type { SeekPoint } from '../../src/extractor';
import { Landmarks } from '../../src/io/bisection';

const COUNT = 3000;
const STEP_US = 100_000;

function stream(sizeOf: (index: number) => number) {
  let length = 0;
  const points = Array.from({ length: COUNT }, (_, i) => {
    const point = { timeUs: i * STEP_US, position: length };
    length += Math.round(sizeOf(i));
    return point;
  });
  const open = () => Object.assign(new Landmarks(points[0]!), { end: { position: length, timeUs: COUNT * STEP_US } });
  return { points, open };
}

function find(points: SeekPoint[], landmarks: Landmarks, timeUs: number) {
  const search = landmarks.search(timeUs);
  for (let requests = 1; requests < 100; requests++) {
    const point = points.find(({ position }) => position >= search.position);
    if (search.isAtStart || search.report(point)) return { point: point!, requests };
  }
  throw new Error('The search does not end');
}

const TARGETS = Array.from({ length: 100 }, (_, i) => i * 30);

test.each([
  ['a constant bitrate', () => 9000, 1],
  ['a bitrate that wanders', (i: number) => 9000 + 2000 * Math.sin(i / 300) + 1000 * Math.sin(i / 7), 4],
  ['a long silence', (i: number) => (i > 500 && i < 1500 ? 14 : 9000), 14],
])('finds a point shortly before the target in a stream with %s', (_, sizeOf, maxRequests) => {
  const { points, open } = stream(sizeOf);
  for (const index of TARGETS) {
    const { point, requests } = find(points, open(), index * STEP_US);
    expect(point.timeUs).toBeLessThanOrEqual(index * STEP_US);
    expect(points[index]!.position - point.position).toBeLessThan(512 * 1024);
    expect(requests).toBeLessThanOrEqual(maxRequests);
  }
});

test('goes straight to a stretch that has been read', () => {
  const { points, open } = stream((i) => (i > 500 && i < 1500 ? 14 : 9000));
  const landmarks = open();
  for (const point of points) landmarks.add(point);
  expect(new Set(TARGETS.map((index) => find(points, landmarks, index * STEP_US).requests))).toEqual(new Set([1]));
});

test('never lands late, whatever an index claims', () => {
  const { points, open } = stream(() => 9000);
  const landmarks = open();
  for (let i = 0; i < COUNT; i += 50) landmarks.add({ timeUs: i * STEP_US, position: ((i * 7919) % COUNT) * 9000 });
  for (const index of TARGETS) {
    expect(find(points, landmarks, index * STEP_US).point.timeUs).toBeLessThanOrEqual(index * STEP_US);
  }
});
