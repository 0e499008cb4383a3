import { expect, test } from 'vitest';
import { parse, runs } from './parse';

const cueOf = async (text) => (await parse('subrip-block', text)).cues[0];

test('tags give spans, even when closed in the wrong order', async () => {
  const cue = await cueOf('<B>a<i>b</b>c</i><u>d</u><s>e</s> <font color=#F00 size="5" face="Fira Sans">f</font>');
  expect(runs(cue)).toEqual([
    ['a', { isBold: true }],
    ['b', { isBold: true, isItalic: true }],
    ['c', { isItalic: true }],
    ['d', { isUnderlined: true }],
    ['e', { isStruckThrough: true }],
    ['f', { color: '#ff0000', fontSize: { value: 1.5, unit: 'em' }, fontFamily: 'Fira Sans' }],
  ]);
});

test('what is not markup is shown', async () => {
  const text = 'a < b > c <3 <sighs> {music} R&D';
  expect(await cueOf(text)).toEqual({ text });
});

test('ASS overrides place and style a cue', async () => {
  const cue = await cueOf('{\\an8\\fad(1,2)}a{\\i1}b');
  expect(cue).toMatchObject({ text: 'ab', line: { value: 0.05 }, lineAnchor: 'start', position: 0.5 });
  expect(runs(cue)).toEqual([['b', { isItalic: true }]]);
});

test('a block has the time of its sample, and an empty one with no duration clears', async () => {
  expect((await parse('subrip-block', 'a', { sample: { timeUs: 2e6, durationUs: 1e6 } })).rows).toEqual([[2, 3, 'a']]);
  expect((await parse('subrip-block', '', { sample: { timeUs: 5 } })).timed).toEqual([{ startUs: 5, cues: [] }]);
});

test('cues are sorted, and arrows and numbers in speech stay there', async () => {
  const text = '0:05 -> 0:06 X1:1\nleft --> right\n10\n0:01 --> 0:02\n3\n\n0:03 --> 0:04\n2';
  expect(await parse('subrip', text)).toMatchObject({
    rows: [
      [1, 2, '3'],
      [3, 4, '2'],
      [5, 6, 'left --> right\n10'],
    ],
    warnings: [],
  });
});

test('damaged cues give one warning, with the first line and the count', async () => {
  const text = '1\n0:01 --> 0:02\na\n\n2\nlost\n\n3\n0:03 --> soon\nb\n\n4\n0:09 --> 0:08\nc\n\n5\n0:10 --> 0:11\nd';
  expect(await parse('subrip', text)).toMatchObject({
    rows: [
      [1, 2, 'a'],
      [10, 11, 'd'],
    ],
    warnings: [expect.stringMatching(/^subtitles-malformed: skipped 3 SubRip cues; line 5 /)],
  });
  await expect(parse('subrip', '1\n0:03 --> soon\nb')).rejects.toThrow(/leaves none; line 2 has a time/);
});
