import type { FrameBuffer } from './frame-buffer';

type Channels = readonly Float32Array[];

/** Where a match may start, in whole frames. */
export interface SearchRange {
  readonly first: number;
  readonly last: number;
  /** Of matches that are about as good, the one nearest to this wins. */
  readonly preferred: number;
}

/** How many frames `readFrames` needs on each side of those it is asked for. */
export const READ_MARGIN: number = 12;
/** The likeness that a match gives up by being a whole range from the preferred place. */
const DISTANCE_PENALTY = 0.1;

/**
 * Finds where `input` is most like `template`, over all channels and to a fraction of a frame. It looks at sums of
 * `stride` frames first, and then at every frame around the best of those.
 */
export function findMatch(template: Channels, input: FrameBuffer, range: SearchRange, stride: number): number {
  const { first, last, preferred } = range;
  const { length } = template[0]!;
  const coarse = compare(decimate(template, stride), decimate(input.view(first, last + length), stride));
  const penalty = (index: number): number =>
    DISTANCE_PENALTY * ((first + index * stride - preferred) / (last - first + 1)) ** 2;
  const centre = first + stride * findPeak(coarse, penalty);

  const start = Math.max(first, centre - stride - 1);
  const fine = compare(template, input.view(start, Math.min(last, centre + stride + 1) + length));
  const peak = findPeak(fine, () => 0);
  if (!isPeak(fine, peak)) return start + peak;
  const [before, at, after] = [fine[peak - 1]!, fine[peak]!, fine[peak + 1]!];
  return start + peak + (after - before) / (2 * (2 * at - before - after));
}

/** Copies frames from a position that may be between two of them. */
export function readFrames(input: FrameBuffer, position: number, frameCount: number): Float32Array[] {
  const whole = Math.floor(position);
  if (whole === position) return input.view(whole, whole + frameCount).map((channel) => channel.slice());
  const taps = new Float32Array(2 * READ_MARGIN).map((_, tap) => {
    const angle = Math.PI * (tap - READ_MARGIN + 1 - (position - whole));
    const blackman = 0.42 + 0.5 * Math.cos(angle / READ_MARGIN) + 0.08 * Math.cos((2 * angle) / READ_MARGIN);
    return (blackman * Math.sin(angle)) / angle;
  });
  return input.view(whole - READ_MARGIN + 1, whole + frameCount + READ_MARGIN).map((channel) => {
    const output = new Float32Array(frameCount);
    for (let frame = 0; frame < frameCount; frame++) output[frame] = dot(taps, channel, frame);
    return output;
  });
}

/** The likeness at each offset: 1 for the same sound at the same level, 0 for unrelated sound, -1 for its inverse. */
function compare(template: Channels, input: Channels): Float64Array {
  const { length } = template[0]!;
  const count = input[0]!.length - length + 1;
  const products = new Float64Array(count);
  const energies = new Float64Array(count);
  template.forEach((wanted, index) => {
    const channel = input[index]!;
    let energy = dot(wanted, wanted, 0) + dot(channel.subarray(0, length), channel, 0);
    for (let offset = 0; offset < count; offset++) {
      if (offset > 0) energy += channel[offset + length - 1]! ** 2 - channel[offset - 1]! ** 2;
      products[offset]! += dot(wanted, channel, offset);
      energies[offset]! += energy;
    }
  });
  return products.map((product, offset) => (energies[offset]! > 1e-12 ? (2 * product) / energies[offset]! : 0));
}

function findPeak(scores: Float64Array, penalty: (index: number) => number): number {
  let best = 0;
  let bestScore = -Infinity;
  for (let index = 0; index < scores.length; index++) {
    // A high score on a slope is out of phase, so any true match beats it.
    const score = scores[index]! - penalty(index) + (isPeak(scores, index) && scores[index]! > 0 ? 1 : 0);
    if (score <= bestScore || Number.isNaN(score)) continue;
    best = index;
    bestScore = score;
  }
  return best;
}

function isPeak(scores: Float64Array, index: number): boolean {
  const isInside = index > 0 && index < scores.length - 1;
  return isInside && scores[index]! > scores[index - 1]! && scores[index]! >= scores[index + 1]!;
}

function decimate(channels: Channels, stride: number): Channels {
  return channels.map((channel) => {
    const sums = new Float32Array(Math.floor(channel.length / stride));
    for (let index = 0, frame = 0; index < sums.length; index++) {
      let sum = 0;
      for (const end = frame + stride; frame < end; frame++) sum += channel[frame]!;
      sums[index] = sum;
    }
    return sums;
  });
}

function dot(short: Float32Array, long: Float32Array, offset: number): number {
  const { length } = short;
  let even = 0;
  let odd = 0;
  for (let i = 1; i < length; i += 2) {
    even += short[i - 1]! * long[offset + i - 1]!;
    odd += short[i]! * long[offset + i]!;
  }
  return even + odd + (length % 2 ? short[length - 1]! * long[offset + length - 1]! : 0);
}
