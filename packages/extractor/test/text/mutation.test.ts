import fc from 'fast-check';
import { expect, test } from 'vitest';
import { documents } from './documents';
import { box, parse, parseFile } from './parse';
import { record, styl, tbox, tx3gEntry, tx3gSample } from './tx3g-samples';

const index = fc.nat({ max: 9999 });
const edits = fc.array(fc.tuple(index, fc.nat({ max: 6 }), fc.oneof(index, fc.uint8Array({ maxLength: 2 }))), {
  minLength: 1,
  maxLength: 6,
});

/** Replaces short runs with random bytes, or with runs from elsewhere. */
function mutate(original, changes) {
  return changes.reduce((bytes, [place, length, source]) => {
    const at = place % (bytes.length + 1);
    const insert = typeof source === 'number' ? bytes.subarray(source % (bytes.length + 1)).subarray(0, 9) : source;
    return Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + length)]);
  }, Buffer.from(original));
}

function isSound({ startUs, endUs = Infinity, cues }, i, all) {
  const hasSoundCues = cues.every(
    ({ text, spans = [], line, position = 0, size = 0 }) =>
      Number.isFinite((line?.value ?? 0) + position + size) &&
      spans.every(
        ({ start, end, color = '#000000' }, j) =>
          start >= (spans[j - 1]?.end ?? 0) && end > start && end <= text.length && /^#([\da-f]{2}){3,4}$/.test(color),
      ),
  );
  return (
    Number.isSafeInteger(startUs) && endUs > startUs && startUs >= (all[i - 1]?.startUs ?? -Infinity) && hasSoundCues
  );
}

const inTrack = (codec, description, data) => (changes) =>
  parse(codec, mutate(data, changes.slice(1)), {
    format: { description: mutate(description, changes.slice(0, 1)), width: 99, height: 99 },
  });

test.each([
  ...Object.entries(documents).map(([codec, text]) => [codec, (changes) => parseFile(mutate(text, changes))]),
  ['ssa-block', inTrack('ssa-block', documents.ssa, '1,0,Défaut,,0,0,0,,{\\pos(1,2)\\c&HFF&\\fs9}a{\\alpha&H80&}b')],
  ['wvtt', inTrack('wvtt', documents.webvtt, box('vttc', box('sttg', 'line:5% size:9%'), box('payl', '<c.a>a</c>b')))],
  ['tx3g', inTrack('tx3g', tx3gEntry({ font: 'Serif' }), tx3gSample('abc', styl(record(0, 2, 1)), tbox(1, 2, 30, 40)))],
])('damaged %s gives sound cues or a coded error', async (_, read) => {
  const property = fc.asyncProperty(edits, (changes) =>
    read(changes)
      .then(
        ({ timed }) => expect(timed.every(isSound)).toBe(true),
        (error) => expect(error.code, error.stack).toMatch(/^subtitles-(malformed|unsupported)$/),
      )
      .then(() => true),
  );
  await fc.assert(property, { seed: 4, numRuns: 100 });
});
