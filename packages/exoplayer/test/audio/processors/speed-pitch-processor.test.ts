import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SpeedPitchProcessor } from '../../../src/audio/processors/speed-pitch-processor';
import {
  chunksOf,
  concat,
  endUsOf,
  fitTones,
  frequencyOf,
  isSame,
  largestJumpUs,
  largestStep,
  noise,
  RATE,
  rms,
  run,
  samplesOf,
  settings,
  signal,
  timesOf,
  tone,
  US_PER_FRAME,
} from './measure';

const play = (options, channels, cut?) => run(new SpeedPitchProcessor(), options, chunksOf(channels, cut));
const SPEEDS = [0.25, 0.6, 1.02, 1.5, 4];

test('passes chunks on untouched at normal speed and pitch', () => {
  const processor = new SpeedPitchProcessor();
  const [chunk] = chunksOf([tone(440, 0.01)]);
  run(processor, { speed: 2, pitch: 2 }, [chunk]);
  processor.reset(settings());
  expect(processor.process(chunk)[0]).toBe(chunk);
  expect(processor.drain()).toEqual([]);
});

test.each([0.2, 4.1, NaN])('refuses a speed or a pitch of %d', (factor) => {
  expect(() => new SpeedPitchProcessor().reset(settings({ speed: factor }))).toThrow(RangeError);
  expect(() => new SpeedPitchProcessor().reset(settings({ pitch: factor }))).toThrow(RangeError);
});

describe.each(SPEEDS)('at speed %d', (speed) => {
  test.each([55, 440, 3137])('a tone of %d Hz stays pure, from its first frame to its last', (hz) => {
    const input = tone(hz, 0.5 * speed);
    const output = samplesOf(play({ speed }, [input]));
    expect(output).toHaveLength(RATE / 2);
    expect(isSame(output.slice(0, 480), input.slice(0, 480))).toBe(true);
    const { amplitudes, restDb } = fitTones(output, [hz]);
    expect(amplitudes[0]).toBeCloseTo(0.5, 2);
    expect(restDb).toBeLessThan(-40);
  });

  test('noise keeps its level', () => {
    const input = noise(0.5 * speed, 0.5);
    const output = samplesOf(play({ speed }, [input]));
    expect(Math.abs(20 * Math.log10(rms(output) / rms(input)))).toBeLessThan(0.3);
  });

  test('each click over a tone is heard once, whole, and at its time', () => {
    const input = tone(220, 1.2).map((value) => value / 5);
    const clicks = [0.2013, 0.4507, 0.7301, 1.0009].map((seconds) => Math.round(seconds * RATE));
    for (const frame of clicks) input[frame] += 0.8;
    const output = play({ speed }, [input]);
    const samples = samplesOf(output);
    const times = timesOf(output);
    const heard = [];
    for (let i = 0; i < samples.length; i++) {
      if (Math.abs(samples[i]) < 0.2) continue;
      const around = samples.subarray(i - 12, i + 12);
      heard.push({ timeUs: times[i], energy: 24 * rms(around) ** 2 });
      i += 24;
    }
    expect(heard).toHaveLength(clicks.length);
    heard.forEach(({ timeUs, energy }, index) => {
      expect(Math.abs(timeUs - clicks[index] * US_PER_FRAME) / speed).toBeLessThan(12_000);
      expect(energy).toBeGreaterThan(0.45);
    });
  });

  test('the sound is within 15 ms of the time it claims, with no drift', () => {
    // Each sample's value is its own time.
    const output = play({ speed }, [signal(2 * speed, (t) => 10 + t)]);
    const times = timesOf(output);
    const errors = samplesOf(output).map((value, i) => value - 10 - times[i] / 1e6);
    const middle = errors.subarray(RATE / 4, -RATE / 4);
    expect(rms(middle) / Math.max(1, speed)).toBeLessThan(0.015);
  });
});

test.each([
  [1, 0.25],
  [1, 4],
  [1, 2 ** (1 / 12)],
  [1, 1.001],
  [1.37, 1.37],
  [0.25, 4],
  [4, 0.25],
  [1.5, 0.8],
])('speed %d and pitch %d do not affect each other', (speed, pitch) => {
  const output = play({ speed, pitch }, [tone(440, 0.5 * speed)], { timeUs: 7e6 });
  const samples = samplesOf(output);
  expect(Math.abs(samples.length - RATE / 2)).toBeLessThan(10);
  expect(output[0].timeUs).toBe(7e6);
  expect(largestJumpUs(output)).toBeLessThan(1);
  expect(Math.abs(endUsOf(output.at(-1)) - 7e6 - 0.5e6 * speed)).toBeLessThan(300);
  const steady = samples.subarray(480, -480);
  const hz = frequencyOf(steady);
  expect(Math.abs(1200 * Math.log2(hz / (440 * pitch)))).toBeLessThan(1);
  const { amplitudes, restDb } = fitTones(steady, [hz]);
  expect(amplitudes[0]).toBeCloseTo(0.5, 2);
  expect(restDb).toBeLessThan(-40);
});

test.each([0.5, 1.5])('a voice keeps its harmonics at speed %d', (speed) => {
  const harmonics = [1, 2, 3, 5, 8, 13, 21].map((n) => n * 97.3);
  const input = signal(0.5 * speed, (t) =>
    harmonics.reduce((sum, hz) => sum + 0.1 * Math.sin(2 * Math.PI * hz * t), 0),
  );
  const { amplitudes, restDb } = fitTones(samplesOf(play({ speed }, [input])), harmonics);
  for (const amplitude of amplitudes) expect(amplitude).toBeCloseTo(0.1, 2);
  expect(restDb).toBeLessThan(-30);
});

test('all channels are spliced alike, also when they cancel or the first is silent', () => {
  const left = tone(313, 0.6);
  const output = play({ speed: 1.3 }, [new Float32Array(left.length), left, left.map((value) => -value)]);
  expect(rms(samplesOf(output, 0))).toBe(0);
  const inverse = samplesOf(output, 2);
  expect(rms(samplesOf(output, 1).map((value, i) => value + inverse[i]))).toBe(0);
  expect(fitTones(samplesOf(output, 1), [313]).restDb).toBeLessThan(-40);
});

test('the output is the same however the input is cut, and of the right length however short', () => {
  const factor = fc.double({ min: 0.25, max: 4, noNaN: true });
  const sizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 4 });
  const sound = noise(1, 1).map((value, i) => value * Math.exp(-(i % 777) / 100));
  fc.assert(
    fc.property(
      factor,
      fc.option(factor, { nil: 1, freq: 2 }),
      sizes,
      fc.integer({ min: 1, max: 4000 }),
      (speed, pitch, sizes, length) => {
        const input = [sound.subarray(0, length)];
        const whole = samplesOf(play({ speed, pitch }, input, { sizes: [length], sampleRate: 8000 }));
        const cut = samplesOf(play({ speed, pitch }, input, { sizes, sampleRate: 8000 }));
        expect(isSame(cut, whole)).toBe(true);
        expect(Math.abs(whole.length - length / speed)).toBeLessThan(4 + 0.0003 * whole.length);
        expect(whole.every(Number.isFinite)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});

test('follows changes of rate and channel count, and jumps in time', () => {
  const output = run(new SpeedPitchProcessor(), { speed: 2, pitch: 1.5 }, [
    ...chunksOf([tone(400, 0.4), tone(400, 0.4)]),
    ...chunksOf([tone(400, 0.4, 22_050)], { sampleRate: 22_050, timeUs: 0.4e6 }),
    ...chunksOf([tone(400, 0.4, 22_050)], { sampleRate: 22_050, timeUs: 5e6 }),
  ]);
  const [stereo, before, after] = [
    [0, 0.4e6],
    [0.4e6, 0.8e6],
    [5e6, 5.4e6],
  ].map(([fromUs, toUs]) => {
    const part = output.filter(({ timeUs }) => timeUs >= fromUs && timeUs < toUs);
    expect(part[0].timeUs - fromUs).toBeLessThan(100);
    expect(Math.abs(endUsOf(part.at(-1)) - toUs)).toBeLessThan(200);
    expect(frequencyOf(samplesOf(part), part[0].sampleRate)).toBeCloseTo(600, 0);
    return part;
  });
  expect(stereo.every(({ channels, sampleRate }) => channels.length === 2 && sampleRate === RATE)).toBe(true);
  expect([...before, ...after].every(({ channels }) => channels.length === 1)).toBe(true);
  expect(largestStep(samplesOf([...before, ...after]).subarray(100, -100))).toBeLessThan(0.09);
});

test('forgets its input at a reset, and goes on after a drain', () => {
  const options = { speed: 0.7, pitch: 1.2 };
  const chunks = chunksOf([tone(440, 0.1)]);
  const fresh = samplesOf(run(new SpeedPitchProcessor(), options, chunks));
  const processor = new SpeedPitchProcessor();
  processor.reset(settings(options));
  processor.process(chunksOf([noise(0.2, 1)], { sizes: [RATE] })[0]);
  const afterReset = run(processor, options, chunks);
  const afterDrain = [...chunks.flatMap((chunk) => processor.process(chunk)), ...processor.drain()];
  expect(isSame(samplesOf([...afterReset, ...afterDrain]), concat([fresh, fresh]))).toBe(true);
});
