import { expect, test } from 'vitest';
import { parse, runs, utf8 } from './parse';

const HEADER = `[Script Info]
PlayResX: 800
PlayResY: 400
WrapStyle: 0
[V4+ Styles]
Format: Bold, Name, PrimaryColour, Fontsize, Fontname, OutlineColour, BorderStyle, Alignment, MarginL, MarginR, MarginV
Style: 0,Plain,,,,,,,,,
Style: -1,Sign,&H7F0000FF,40,Fira,&H00FF0000,3,7,100,200,50
`;
const SIGN = {
  isBold: true,
  color: '#ff000080',
  backgroundColor: '#0000ff',
  fontFamily: 'Fira',
  fontSize: { value: 0.1, unit: 'picture-height' },
};
const cueOf = async (text, fields = '0,Plain,,0,0,0') =>
  (await parse('ssa-block', `7,${fields},,${text}`, { format: { description: utf8(HEADER) } })).cues[0];

test("a style gives the look and the place, and an event's margins win", async () => {
  const cue = await cueOf('a, b', '2,Sign,,0,0,100');
  expect(runs(cue)).toEqual([['a, b', SIGN]]);
  expect(cue).toMatchObject({
    line: { value: 0.25 },
    lineAnchor: 'start',
    position: 0.125,
    positionAnchor: 'start',
    size: 0.625,
    textAlign: 'left',
    zIndex: 2,
  });
});

test('overrides change the text that follows, and tags with like names do not', async () => {
  const cue = await cueOf(
    '{\\b1\\i1\\u1\\s1\\shad2\\bord1\\iclip(1,2)\\t(\\b0)}a{\\r\\c&H00FF00&\\1a&H7F&\\fs20\\fscx5\\fnA B}b{\\rSign}c{\\b0\\b}d{\\r}e',
  );
  expect(runs(cue)).toEqual([
    ['a', { isBold: true, isItalic: true, isUnderlined: true, isStruckThrough: true }],
    ['b', { color: '#00ff0080', fontFamily: 'A B', fontSize: { value: 0.05, unit: 'picture-height' } }],
    ['cd', SIGN],
  ]);
});

test.each([
  ['\\pos(200,100)\\pos(0,0)', { position: 0.25, line: { value: 0.25 }, positionAnchor: 'middle', lineAnchor: 'end' }],
  [
    '\\move(0,0,400,300,0,9)\\an6',
    { position: 0.5, line: { value: 0.75 }, positionAnchor: 'end', lineAnchor: 'middle' },
  ],
  ['\\a5', { position: 0, line: { value: 0 }, positionAnchor: 'start', lineAnchor: 'start' }],
])('%s places an event', async (tags, layout) => {
  expect(await cueOf(`{${tags}}a`)).toMatchObject(layout);
});

test('escapes are read, and drawings and comments are not shown', async () => {
  expect(await cueOf('a\\Nb\\nc\\hd{a remark}{\\p1}m 0 0 l 9 9{\\p0}\\{e\\}')).toEqual({ text: 'a\nb c\u00a0d{e}' });
  expect(await cueOf('{\\p1}m 0 0 l 9 9')).toBeUndefined();
});

test('a v4 script with no Format lines has its own alignments and decimal colours', async () => {
  const { cues, rows, warnings } = await parse(
    'ssa',
    `[V4 Styles]
Style: *Default,Arial,36,65535,0,0,255,0,-1,1,2,0,6,0,0,72,0,0
[Events]
Comment: Marked=0,0:00:01.00,0:00:02.00,Default,,0,0,0,,hidden
Dialogue: Marked=0,0:00:01.00,0:00:02.00,Unknown,,0000,0000,0000,,a
Dialogue: Marked=0,0:00:01.00,later,Default,,0000,0000,0000,,b`,
  );
  expect(rows).toEqual([[1, 2, 'a']]);
  expect(cues[0]).toMatchObject({
    line: { value: 0.25 },
    lineAnchor: 'start',
    spans: [{ color: '#ffff00', outlineColor: '#ff0000', isItalic: true }],
  });
  expect(warnings).toEqual([expect.stringContaining('skipped 1 SSA cue; line 6 has a time')]);
});

test.each([
  ['End, Text, Start', '0:00:02.00,a, b,0:00:01.00'],
  ['Start, End, Texte', '0:00:01.00,0:00:02.00,a, b'],
])('events in the format "%s"', async (format, event) => {
  expect((await parse('ssa', `Format: ${format}\nDialogue: ${event}`)).rows).toEqual([[1, 2, 'a, b']]);
});

test('a script with no events, and a block that is cut short, are errors', async () => {
  await expect(parse('ssa', HEADER)).rejects.toThrow('has no Dialogue lines');
  await expect(parse('ssa-block', '1,0,Plain')).rejects.toThrow('has 3 of its 9 fields');
});
