import { expect, test } from 'vitest';
import { ChannelMappingProcessor } from '../../../src/audio/processors/channel-mapping-processor';

const chunkOf = (...values) => ({
  sampleRate: 48_000,
  channels: values.map((value) => Float32Array.of(value, -value)),
  timeUs: 5,
  usPerFrame: 40,
});

test.each([
  ['swaps the sides', [1, 0], [0.25, 1]],
  ['makes mono', [[0.5, 0.5]], [0.625]],
  [
    'plays all in one ear',
    [
      [0.5, 0.5],
      [0, 0],
    ],
    [0.625, 0],
  ],
  ['adds a channel', [0, 1, [1, -1]], [1, 0.25, 0.75]],
])('%s', (_, mapping, expected) => {
  const input = chunkOf(1, 0.25);
  const [output] = new ChannelMappingProcessor({ mappings: { 2: mapping } }).process(input);
  expect(output.channels.map(([first]) => first)).toEqual(expected);
  expect(output).toMatchObject({ sampleRate: 48_000, timeUs: 5, usPerFrame: 40 });
  expect(input).toEqual(chunkOf(1, 0.25));
});

test('chooses by channel count, and passes on what needs no change', () => {
  const processor = new ChannelMappingProcessor({ mappings: { 2: [0, 1], 3: [2] } });
  for (const chunk of [chunkOf(1), chunkOf(1, 2)]) expect(processor.process(chunk)[0]).toBe(chunk);
  expect(processor.process(chunkOf(1, 2, 3))).toEqual([chunkOf(3)]);
});

test.each([
  { 2: [] },
  { 2: [2] },
  { 2: [-1] },
  { 2: [0.5] },
  { 2: ['0'] },
  { 2: [[1]] },
  { 2: [[1, NaN]] },
  { 2: 1 },
  { 0: [0] },
  { stereo: [0] },
])('refuses %j', (mappings) => {
  expect(() => new ChannelMappingProcessor({ mappings })).toThrow(RangeError);
});
