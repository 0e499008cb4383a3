import { expect, test } from 'vitest';
import { parse, runs } from './parse';
import { record, styl, tbox, tx3gEntry, tx3gSample } from './tx3g-samples';

const read = (data, entry) =>
  parse('tx3g', data, {
    format: { description: tx3gEntry(entry), width: 400, height: 200 },
    sample: { durationUs: 1e6 },
  });

test('text is UTF-8 or UTF-16, and an empty sample shows nothing', async () => {
  const utf16 = () => Buffer.from('\ufeffé\r\n😀', 'utf16le');
  for (const text of ['é\r\n😀', utf16(), utf16().swap16()]) {
    expect((await read(tx3gSample(text))).timed).toEqual([{ startUs: 0, endUs: 1e6, cues: [{ text: 'é\n😀' }] }]);
  }
  expect((await read(tx3gSample(''))).timed).toEqual([]);
  expect((await parse('tx3g', tx3gSample('no entry'))).cues).toEqual([{ text: 'no entry' }]);
});

test('style records count characters, and replace the default style', async () => {
  const data = tx3gSample('😀abc', styl(record(3, 99, 4), record(1, 2, 2, 32, [255, 0, 0, 128])));
  expect(runs((await read(data, { face: 1, font: 'Serif' })).cues[0])).toEqual([
    ['😀', { isBold: true, fontFamily: 'serif' }],
    ['a', { isItalic: true, fontFamily: 'serif', color: '#ff000080', fontSize: { value: 2, unit: 'em' } }],
    ['b', { isBold: true, fontFamily: 'serif' }],
    ['c', { isUnderlined: true, fontFamily: 'serif' }],
  ]);
});

test("text is justified in the track's box, or in the sample's", async () => {
  const entry = { justification: [255, 0], edges: [50, 100, 150, 300] };
  const layout = { line: { value: 0.25 }, lineAnchor: 'start', position: 0.25, size: 0.5, textAlign: 'right' };
  expect((await read(tx3gSample('a'), entry)).cues).toMatchObject([layout]);
  expect((await read(tx3gSample('a', tbox(100, 0, 200, 100)), entry)).cues).toMatchObject([
    { line: { value: 0.5 }, position: 0, size: 0.25 },
  ]);
});

test('cut styles are a warning, and cut text is an error', async () => {
  const data = tx3gSample('abc', styl(record(0, 1, 1)));
  expect(await read(data.subarray(0, -1))).toMatchObject({
    cues: [{ text: 'abc' }],
    warnings: [expect.stringContaining('cut short')],
  });
  await expect(read(data.subarray(0, 4))).rejects.toThrow('declares 3 bytes of text and has 2');
});
