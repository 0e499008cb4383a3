import { box } from './parse';

const uint16s = (...values) => values.flatMap((value) => [value >> 8, value & 0xff]);

export const record = (start, end, face, size = 16, color = [255, 255, 255, 255]) => [
  ...uint16s(start, end, 1),
  face,
  size,
  ...color,
];
export const styl = (...records) => box('styl', uint16s(records.length), ...records);
export const tbox = (...edges) => box('tbox', uint16s(...edges));
export const tx3gSample = (text, ...boxes) =>
  Buffer.concat([Buffer.from(uint16s(Buffer.from(text).length)), Buffer.from(text), ...boxes]);

export function tx3gEntry({ justification = [1, 255], edges = [0, 0, 0, 0], face = 0, font = '' } = {}) {
  const fixed = [0, 0, 0, 0, ...justification, 0, 0, 0, 0, ...uint16s(...edges), ...record(0, 0, face)];
  return Buffer.concat([Buffer.from(fixed), box('ftab', uint16s(1, 1), [font.length], font)]);
}
