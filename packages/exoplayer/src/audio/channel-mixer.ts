import type { AudioDevice } from './audio-sink';

type Speaker = 'L' | 'R' | 'C' | 'LFE' | 'BL' | 'BR' | 'BC' | 'SL' | 'SR';

/** One row for each speaker, with the weight of each input channel. */
type Matrix = readonly (readonly number[])[];

/** By channel count. The surrounds of quad, 5.0 and 5.1 are the side pair of 7.1. */
const LAYOUTS: Readonly<Record<number, readonly Speaker[]>> = {
  2: ['L', 'R'],
  3: ['L', 'R', 'C'],
  4: ['L', 'R', 'SL', 'SR'],
  5: ['L', 'R', 'C', 'SL', 'SR'],
  6: ['L', 'R', 'C', 'LFE', 'SL', 'SR'],
  7: ['L', 'R', 'C', 'LFE', 'BC', 'SL', 'SR'],
  8: ['L', 'R', 'C', 'LFE', 'BL', 'BR', 'SL', 'SR'],
};

/** Where a channel goes, 3 dB down, if the device lacks its speaker. Low-frequency effects are left out. */
const NEIGHBOURS: Readonly<Partial<Record<Speaker, readonly Speaker[]>>> = {
  C: ['L', 'R'],
  BC: ['BL', 'BR'],
  BL: ['SL'],
  BR: ['SR'],
  SL: ['L'],
  SR: ['R'],
};

/**
 * Sends each channel to its speaker, or folds it into the nearest ones at a level that cannot clip. Mono goes to left
 * and right. Mono and stereo give only those two channels, whatever the device. The input may be returned as it is.
 */
export function mixChannels(
  channels: readonly Float32Array[],
  speakerCount: AudioDevice['channelCount'],
): readonly Float32Array[] {
  const [first] = channels;
  if (!first || channels.length === 2 || channels.length === speakerCount) return channels;
  if (channels.length === 1) return [first, first];
  return designMatrix(channels.length, LAYOUTS[speakerCount]!).map((weights) => {
    const output = new Float32Array(first.length);
    channels.forEach((channel, index) => {
      const weight = weights[index]!;
      if (weight !== 0) for (let i = 0; i < output.length; i++) output[i]! += weight * channel[i]!;
    });
    return output;
  });
}

function designMatrix(channelCount: number, speakers: readonly Speaker[]): Matrix {
  // Beyond 7.1 the count does not tell the layout, but everything can still be heard.
  const sources = LAYOUTS[channelCount] ?? Array.from({ length: channelCount }, (_, i): Speaker => (i % 2 ? 'R' : 'L'));
  const weigh = (source: Speaker, target: Speaker): number => {
    if (speakers.includes(source)) return source === target ? 1 : 0;
    return Math.SQRT1_2 * sum((NEIGHBOURS[source] ?? []).map((neighbour) => weigh(neighbour, target)));
  };
  const matrix = speakers.map((target) => sources.map((source) => weigh(source, target)));
  const peak = Math.max(...matrix.map(sum));
  return matrix.map((row) => row.map((weight) => weight / peak));
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
