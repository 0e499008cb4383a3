import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Resampler } from '../../src/audio/resampler';

const tone = (hz, rate, length) => Float32Array.from({ length }, (_, i) => Math.sin((2 * Math.PI * hz * i) / rate));

function resample(input, from, to, cuts = []) {
  const resampler = new Resampler(from, to);
  const edges = [0, ...cuts.toSorted((a, b) => a - b), input.length];
  const pieces = edges.slice(1).map((end, i) => resampler.process([input.subarray(edges[i], end)]));
  return Float32Array.from([...pieces, resampler.drain()].flatMap(([channel = []]) => [...channel]));
}

/** The largest difference away from the ends, in decibels. */
function errorDb(actual, expected) {
  let worst = 0;
  for (let i = 600; i < actual.length - 600; i++) worst = Math.max(worst, Math.abs(actual[i] - (expected[i] ?? 0)));
  return 20 * Math.log10(worst);
}

describe.each([
  [44_100, 48_000],
  [48_000, 44_100],
  [8000, 48_000],
  [96_000, 44_100],
  [44_101, 48_000],
])('from %i Hz to %i Hz', (from, to) => {
  const lower = Math.min(from, to);
  const length = Math.round(from / 20);

  test('tones up to 0.44 of the lower rate keep their level and phase, with any images 80 dB down', () => {
    for (const share of [0.002, 0.05, 0.2, 0.35, 0.42, 0.44]) {
      const output = resample(tone(share * lower, from, length), from, to);
      expect(errorDb(output, tone(share * lower, to, output.length))).toBeLessThan(-80);
    }
  });

  test('the length is that of the input', () => {
    expect(resample(new Float32Array(1001), from, to)).toHaveLength(Math.ceil((1001 * to) / from));
  });
});

test.each([
  [48_000, 44_100],
  [96_000, 44_100],
  [48_000, 16_000],
])('from %i Hz, what does not fit in %i Hz is 88 dB down', (from, to) => {
  for (const share of [0.001, 0.03, 0.1, 0.5, 0.99]) {
    const hz = to / 2 + (share * (from - to)) / 2;
    expect(errorDb(resample(tone(hz, from, from / 10), from, to), [])).toBeLessThan(-88);
  }
});

test('the output does not depend on how the input is cut', () => {
  const input = tone(997, 44_100, 500);
  const cuts = fc.array(fc.nat(500), { maxLength: 12 });
  fc.assert(
    fc.property(fc.constantFrom(8000, 48_000, 96_000), cuts, (to, at) => {
      expect(resample(input, 44_100, to, at)).toEqual(resample(input, 44_100, to));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('equal rates pass the same arrays through', () => {
  const channels = [tone(440, 48_000, 100)];
  expect(new Resampler(48_000, 48_000).process(channels)).toBe(channels);
});

test('a channel that appears or goes leaves the others unbroken', () => {
  const input = tone(440, 44_100, 900);
  const resampler = new Resampler(44_100, 48_000);
  const [a, b, c] = [0, 300, 600].map((start) => input.subarray(start, start + 300));
  const pieces = [resampler.process([a]), resampler.process([b, b]), resampler.process([c]), resampler.drain()];
  expect(Float32Array.from(pieces.flatMap(([left]) => [...left]))).toEqual(resample(input, 44_100, 48_000));
  expect(pieces[2][1].subarray(110).every((value) => value === 0)).toBe(true);
});
