import { expect, test } from 'vitest';
import { formatTable, judge } from '../src/report';

const row = { figure: 'start', unit: 'ms', medians: { Exoweb: 300, '<video>': 1500, 'hls.js': 500 } };

test('a ratio is to the best peer, and reaching a target meets it', () => {
  expect(judge({ ...row, target: { ratio: 0.6 } })).toEqual({ ratio: 0.6, isMet: true });
  expect(judge({ ...row, target: { ratio: 0.5 } })).toEqual({ ratio: 0.6, isMet: false });
  expect(judge({ ...row, target: { absolute: 299 } }).isMet).toBe(false);
  expect(judge({ ...row, target: { ratio: 1 }, isHigherBetter: true })).toEqual({ ratio: 0.2, isMet: false });
});

test('a peer at zero is still a bound, and with no peer a ratio is not judged', () => {
  const target = { ratio: 1 };
  expect(judge({ ...row, target, medians: { Exoweb: 1, Shaka: 0 } })).toEqual({ ratio: undefined, isMet: false });
  expect(judge({ ...row, target, medians: { Exoweb: 0, Shaka: 0 } }).isMet).toBe(true);
  expect(judge({ ...row, target, medians: { Exoweb: 1 } }).isMet).toBeUndefined();
});

test('the table is Markdown, and marks a miss', () => {
  expect(formatTable([{ ...row, target: { ratio: 0.5 } }]).split('\n')).toEqual([
    '| figure | unit | Exoweb | `<video>` | hls.js | ratio | target |            |',
    '| ------ | ---- | ------ | --------- | ------ | ----- | ------ | ---------- |',
    '| start  | ms   | 300    | 1,500     | 500    | 0.60  | ≤ 0.5× | **missed** |',
  ]);
});
