/** By `acmod`, the channels that FFmpeg gives in front and behind. Any low-frequency channel comes between the two. */
const MODES: readonly (readonly [front: readonly string[], back: readonly string[]])[] = [
  [['L', 'R'], []],
  [['C'], []],
  [['L', 'R'], []],
  [['L', 'R', 'C'], []],
  [['L', 'R'], ['S']],
  [['L', 'R', 'C'], ['S']],
  [
    ['L', 'R'],
    ['SL', 'SR'],
  ],
  [
    ['L', 'R', 'C'],
    ['SL', 'SR'],
  ],
];

/** What the player takes each number of channels to mean. */
const LAYOUTS: readonly (readonly string[])[] = [
  ['C'],
  ['L', 'R'],
  ['L', 'R', 'C'],
  ['L', 'R', 'SL', 'SR'],
  ['L', 'R', 'C', 'SL', 'SR'],
  ['L', 'R', 'C', 'LFE', 'SL', 'SR'],
];

/**
 * Puts a frame's channels in the smallest layout that has a place for each, as a count alone cannot tell 2.1 from 3.0.
 * Unused places are silent, and a single surround goes to both sides, 3 dB down.
 */
export function arrangeChannels(decoded: readonly Float32Array[], acmod: number): Float32Array[] {
  const [front, back] = MODES[acmod]!;
  const names = [...front, ...(decoded.length > front.length + back.length ? ['LFE'] : []), ...back];
  const channels = new Map(names.map((name, index) => [name, decoded[index]!]));
  const surround = channels.get('S')?.map((value) => value * Math.SQRT1_2);
  if (surround) channels.set('SL', surround).set('SR', surround.slice()).delete('S');
  const layout = LAYOUTS.find((places) => [...channels.keys()].every((name) => places.includes(name)))!;
  return layout.map((name) => channels.get(name) ?? new Float32Array(decoded[0]!.length));
}
