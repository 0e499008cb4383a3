import { expect, test } from 'vitest';
import { createDefaultAudioProcessors } from '../../../src/audio/processors/default-audio-processors';
import { SilenceSkippingProcessor } from '../../../src/audio/processors/silence-skipping-processor';
import {
  chunksOf,
  concat,
  endUsOf,
  isSame,
  largestJumpUs,
  largestStep,
  noise,
  RATE,
  run,
  samplesOf,
  settings,
  signal,
  timesOf,
  tone,
} from './measure';

const ON = { skipSilenceEnabled: true };
const word = tone(440, 0.1);
const withPause = (seconds) => concat([word, noise(seconds, 0.01), word]);
const skip = (channels, options?, cut?) => run(new SilenceSkippingProcessor(options), ON, chunksOf(channels, cut));

test.each([
  ['when it is off', {}, new Float32Array(RATE)],
  ['while there is sound', ON, tone(30, 0.2)],
])('passes each chunk on at once %s', (_, options, samples) => {
  const processor = new SilenceSkippingProcessor();
  processor.reset(settings(options));
  for (const chunk of chunksOf([samples])) expect(processor.process(chunk)[0]).toBe(chunk);
  expect(processor.drain()).toEqual([]);
});

test('leaves a short pause as it is', () => {
  expect(isSame(samplesOf(skip([withPause(0.1)])), withPause(0.1))).toBe(true);
});

test.each([
  [1.1, {}, 0.3],
  [1.1, { keptRatio: 0.5 }, 0.6],
  [1.1, { keptRatio: 1 }, 1.1],
  [1.1, { minSilenceMs: 600 }, 0.7],
  [1.1, { threshold: 0.005 }, 1.1],
  [3.1, { maxKeptMs: 300 }, 0.34],
  [10.6, {}, 2.02],
])('a pause of %d s with %o lasts %d s', (seconds, options, keptSeconds) => {
  const output = skip([withPause(seconds)], options);
  expect(Math.abs(samplesOf(output).length / RATE - 0.2 - keptSeconds)).toBeLessThan(0.011);
  expect(largestJumpUs(output)).toBeLessThan(1);
  expect(endUsOf(output.at(-1))).toBeCloseTo((seconds + 0.2) * 1e6, 0);
});

test('keeps the words, their soft edges and their times exactly', () => {
  const input = withPause(1.234);
  const output = skip([input], {}, { timeUs: 1e6 });
  const samples = samplesOf(output);
  const edge = 0.149 * RATE;
  expect(isSame(samples.subarray(0, edge), input.subarray(0, edge))).toBe(true);
  expect(isSame(samples.subarray(-edge), input.subarray(-edge))).toBe(true);
  expect(timesOf(output).at(-word.length)).toBeCloseTo(2.334e6, 0);
});

test('cuts a quiet hum with no click', () => {
  const hum = signal(2, (t) => 0.03 * Math.sin(2 * Math.PI * 57 * t));
  const output = samplesOf(skip([hum]));
  expect(output.length).toBeLessThan(hum.length / 3);
  expect(largestStep(output)).toBeLessThan(2 * largestStep(hum));
});

test('sound on any channel is not silence', () => {
  expect(samplesOf(skip([new Float32Array(RATE), tone(440, 1)]))).toHaveLength(RATE);
});

test('keeps giving output through a very long silence', () => {
  const processor = new SilenceSkippingProcessor();
  processor.reset(settings(ON));
  let heardUntilUs = 0;
  for (const chunk of chunksOf([new Float32Array(60 * 8000)], { sampleRate: 8000 })) {
    for (const output of processor.process(chunk)) heardUntilUs = endUsOf(output);
    expect(endUsOf(chunk) - heardUntilUs).toBeLessThan(560_000);
  }
});

test.each([[[1, 97]], [[480]], [[5000, 3, 777]]])('gives the same for chunks of %j frames', (sizes) => {
  const input = [concat([withPause(0.3), withPause(0.17), noise(0.2, 0.01)])];
  const whole = skip(input, {}, { sizes: [Infinity] });
  expect(isSame(samplesOf(skip(input, {}, { sizes })), samplesOf(whole))).toBe(true);
});

test('lets out what it holds when the format changes, and drops it at a reset', () => {
  const processor = new SilenceSkippingProcessor();
  processor.reset(settings(ON));
  processor.process(chunksOf([new Float32Array(RATE)], { sizes: [RATE] })[0]);
  const next = chunksOf([tone(440, 0.01, 8000), tone(440, 0.01, 8000)], { sampleRate: 8000, timeUs: 1e6 });
  const output = run(processor, ON, [...chunksOf([new Float32Array(RATE)]), ...next]);
  expect(output[0].timeUs).toBe(0);
  expect(output.at(-1)).toBe(next[0]);
  expect(largestJumpUs(output)).toBeLessThan(1);
});

test.each([{ threshold: -1 }, { threshold: NaN }, { minSilenceMs: 0 }, { keptRatio: 0 }, { maxKeptMs: '5' }])(
  'refuses %o',
  (options) => expect(() => new SilenceSkippingProcessor(options)).toThrow(Object.keys(options)[0]),
);

test('the default chain skips and speeds up, and still tells the time of the next word', () => {
  const output = createDefaultAudioProcessors().reduce(
    (chunks, processor) => run(processor, { ...ON, speed: 2 }, chunks),
    chunksOf([withPause(2.1)]),
  );
  const samples = samplesOf(output);
  expect(samples.length / RATE).toBeCloseTo(0.35, 1);
  const onset = samples.findIndex((value, i) => i > 0.1 * RATE && Math.abs(value) > 0.1);
  expect(Math.abs(timesOf(output)[onset] - 2.2e6)).toBeLessThan(10_000);
});
