import { expect, test } from 'vitest';
import { mixChannels } from '../../src/audio/channel-mixer';

/** For each speaker, the weight of each channel: frame `i` of the input has sound in channel `i` alone. */
function weights(channelCount, speakerCount) {
  const channels = Array.from({ length: channelCount }, (_, i) => new Float32Array(channelCount).fill(1, i, i + 1));
  return mixChannels(channels, speakerCount).map((speaker) => [...speaker].map((weight) => +weight.toFixed(3)));
}

test.each([2, 4, 6, 8])('mono and stereo go to the front pair of %i speakers at full level', (speakerCount) => {
  expect(weights(1, speakerCount)).toEqual([[1], [1]]);
  expect(weights(2, speakerCount).flat()).toEqual([1, 0, 0, 1]);
});

test('5.1 folds to stereo with centre and surrounds 3 dB down', () => {
  expect(weights(6, 2)).toEqual([
    [0.414, 0, 0.293, 0, 0.293, 0],
    [0, 0.414, 0.293, 0, 0, 0.293],
  ]);
});

test.each([
  [3, 6, [0, 1, 2]],
  [4, 6, [0, 1, 4, 5]],
  [5, 6, [0, 1, 2, 4, 5]],
  [6, 6, [0, 1, 2, 3, 4, 5]],
  [6, 8, [0, 1, 2, 3, 6, 7]],
  [8, 8, [0, 1, 2, 3, 4, 5, 6, 7]],
])('each of %i channels has its own speaker among %i', (channelCount, speakerCount, speakers) => {
  const expected = Array.from({ length: speakerCount }, (_, speaker) => speakers.map((own) => +(own === speaker)));
  expect(weights(channelCount, speakerCount)).toEqual(expected);
});

test('no layout can clip, and only low-frequency effects are ever left out', () => {
  for (const speakerCount of [2, 4, 6, 8]) {
    for (let channelCount = 1; channelCount <= 12; channelCount++) {
      const matrix = weights(channelCount, speakerCount);
      for (const row of matrix) expect(row.reduce((sum, weight) => sum + weight)).toBeLessThan(1.005);
      const lost = matrix[0].map((_, i) => i).filter((i) => matrix.every((row) => row[i] === 0));
      expect(lost).toEqual(channelCount >= 6 && channelCount <= 8 && speakerCount < 6 ? [3] : []);
    }
  }
});
