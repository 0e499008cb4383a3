import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PlaylistTimeline, SingleWindowTimeline, type ConcatenationOptions, type Timeline } from '../src';

const mediaItem = { uri: 'a.mp4' };
const empty = new PlaylistTimeline();
const single = (periodCount = 1) =>
  new SingleWindowTimeline({
    mediaItem,
    durationUs: periodCount * 10,
    periods: Array.from({ length: periodCount }, (_, index) => ({ uid: `p${index}`, durationUs: 10 })),
  });
const list = (timelines: Timeline[], options?: ConcatenationOptions) =>
  new PlaylistTimeline(
    timelines.map((timeline, index) => ({ uid: `c${index}`, timeline })),
    options,
  );
const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const nexts = (timeline: Timeline, mode: 'off' | 'one' | 'all', shuffle: boolean) =>
  range(timeline.windowCount).map((index) => timeline.getNextWindowIndex(index, mode, shuffle));
const previouses = (timeline: Timeline, mode: 'off' | 'one' | 'all', shuffle: boolean) =>
  range(timeline.windowCount).map((index) => timeline.getPreviousWindowIndex(index, mode, shuffle));

describe('navigation', () => {
  const three = list([single(), single(), single()], { shuffledIndices: [2, 0, 1] });

  test.each([
    ['off', false, [1, 2, undefined], [undefined, 0, 1]],
    ['all', false, [1, 2, 0], [2, 0, 1]],
    ['one', false, [0, 1, 2], [0, 1, 2]],
    ['off', true, [1, undefined, 0], [2, 0, undefined]],
    ['all', true, [1, 2, 0], [2, 0, 1]],
    ['one', true, [0, 1, 2], [0, 1, 2]],
  ] as const)('repeat %s, shuffle %s', (mode, shuffle, next, previous) => {
    expect(nexts(three, mode, shuffle)).toEqual(next);
    expect(previouses(three, mode, shuffle)).toEqual(previous);
  });

  test('the first and last windows follow the play order', () => {
    expect([three.getFirstWindowIndex(false), three.getLastWindowIndex(false)]).toEqual([0, 2]);
    expect([three.getFirstWindowIndex(true), three.getLastWindowIndex(true)]).toEqual([2, 1]);
    expect([empty.getFirstWindowIndex(true), list([empty]).getLastWindowIndex(false)]).toEqual([undefined, undefined]);
  });

  test('an atomic list is never shuffled, and "repeat one" repeats all of it', () => {
    const inner = list([single(), single()], { shuffledIndices: [1, 0] });
    const atomic = list([inner, single()], { isAtomic: true, shuffledIndices: [1, 0] });
    const outer = list([single(), atomic], { shuffledIndices: [1, 0] });
    expect(nexts(outer, 'off', true)).toEqual([undefined, 2, 3, 0]);
    expect(nexts(outer, 'one', true)).toEqual([0, 2, 3, 1]);
    expect(previouses(outer, 'one', false)).toEqual([0, 3, 1, 2]);
  });

  test('empty children are passed over', () => {
    const timeline = list([empty, single(), empty, empty, single(), empty], { shuffledIndices: [5, 4, 3, 2, 1, 0] });
    expect(nexts(timeline, 'all', false)).toEqual([1, 0]);
    expect(nexts(timeline, 'off', true)).toEqual([undefined, 0]);
    expect(range(2).map((index) => timeline.getWindow(index).uid)).toEqual(['c1', 'c4']);
  });

  test('periods run through a window before the next window', () => {
    const timeline = list([single(2), single(2)]);
    const next = (mode: 'off' | 'one') => range(4).map((index) => timeline.getNextPeriodIndex(index, mode, false));
    expect(next('off')).toEqual([1, 2, 3, undefined]);
    expect(next('one')).toEqual([1, 0, 3, 2]);
  });

  test('any nesting has consistent indices, uids and play orders', () => {
    const nested = (depth: number): fc.Arbitrary<Timeline> => {
      const leaf = fc.integer({ min: 1, max: 3 }).map(single);
      if (depth === 0) return leaf;
      const branch = fc.array(nested(depth - 1), { maxLength: 5 }).chain((children) => {
        const order = fc.shuffledSubarray(range(children.length), { minLength: children.length });
        return fc.record({ shuffledIndices: order, isAtomic: fc.boolean() }).map((options) => list(children, options));
      });
      return fc.oneof(leaf, branch, branch);
    };
    fc.assert(
      fc.property(nested(3), fc.boolean(), (timeline, shuffle) => {
        const order: number[] = [];
        let at = timeline.getFirstWindowIndex(shuffle);
        for (; at !== undefined; at = timeline.getNextWindowIndex(at, 'off', shuffle)) order.push(at);
        expect(order.toSorted((a, b) => a - b)).toEqual(range(timeline.windowCount));
        order.forEach((index, place) => {
          expect(timeline.getPreviousWindowIndex(index, 'all', shuffle)).toBe(order.at(place - 1));
          expect(timeline.getIndexOfWindow(timeline.getWindow(index).uid)).toBe(index);
        });
        for (const index of range(timeline.periodCount)) {
          const period = timeline.getPeriod(index);
          const { firstPeriodIndex, lastPeriodIndex } = timeline.getWindow(period.windowIndex);
          expect(timeline.getIndexOfPeriod(period.uid)).toBe(index);
          expect(firstPeriodIndex <= index && index <= lastPeriodIndex).toBe(true);
        }
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

describe('look-ups', () => {
  test('uids are found, and unknown ones are not, however many are asked for', () => {
    const timeline = list(range(40).map(() => single()));
    for (const index of range(40)) {
      expect(timeline.getIndexOfWindow(`x${index}`)).toBeUndefined();
      expect(timeline.getIndexOfWindow(`c${index}`)).toBe(index);
      expect(timeline.getPeriodByUid(`c${index}#p0`)?.windowIndex).toBe(index);
    }
    expect(timeline.getIndexOfWindow('x0')).toBeUndefined();
    expect(timeline.getPeriodByUid('c0#p9')).toBeUndefined();
  });

  test.each([-1, 1, 0.5, NaN])('index %s is refused', (index) => {
    for (const timeline of [single(), list([single()])]) {
      expect(() => timeline.getWindow(index)).toThrow(RangeError);
      expect(() => timeline.getPeriod(index)).toThrow(RangeError);
    }
  });

  test('impossible timelines are refused', () => {
    const open = { uid: 'a', durationUs: undefined };
    expect(() => list([single()], { shuffledIndices: [0, 1] })).toThrow(RangeError);
    expect(() => new SingleWindowTimeline({ mediaItem, periods: [] })).toThrow(RangeError);
    expect(() => new SingleWindowTimeline({ mediaItem, periods: [open, { ...open, uid: 'b' }] })).toThrow(RangeError);
  });
});

describe('positions', () => {
  const sliding = new SingleWindowTimeline({
    mediaItem,
    durationUs: 150,
    positionInFirstPeriodUs: 50,
    defaultPositionUs: 120,
    isDynamic: true,
    periods: [
      { uid: 'a', durationUs: 100 },
      { uid: 'none', durationUs: 0 },
      { uid: 'b', durationUs: 100 },
    ],
  });

  test.each([
    [-5, 'a', 50],
    [0, 'a', 50],
    [49, 'a', 99],
    [50, 'b', 0],
    [undefined, 'b', 70],
    [9999, 'b', 99],
  ])('window position %s is in period %s at %s', (windowUs, periodUid, positionUs) => {
    expect(sliding.getPeriodPosition(0, windowUs)).toEqual({ periodUid, positionUs });
    expect(list([single(), sliding]).getPeriodPosition(1, windowUs).periodUid).toBe(`c1#${periodUid}`);
  });

  test('a position in a period of unknown length is kept', () => {
    expect(SingleWindowTimeline.placeholder(mediaItem).getPeriodPosition(0, 777).positionUs).toBe(777);
  });

  test('only the default position of a dynamic window is projected, and only within the window', () => {
    expect([0, 30, 31].map((us) => sliding.getProjectedDefaultPositionUs(0, us))).toEqual([120, 150, undefined]);
    const fixed = new SingleWindowTimeline({ mediaItem, isDynamic: true, isDefaultPositionFixed: true });
    for (const timeline of [single(), fixed, SingleWindowTimeline.placeholder(mediaItem)]) {
      expect(timeline.getProjectedDefaultPositionUs(0, 5)).toBe(0);
    }
    expect(
      new SingleWindowTimeline({ mediaItem, isDynamic: true }).getProjectedDefaultPositionUs(0, 5),
    ).toBeUndefined();
  });
});
