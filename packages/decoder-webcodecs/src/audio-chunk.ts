import type { Format, Sample } from '@exoweb/common';
import { needsWidening } from './audio-quirks';

/** The chunk for a decoder that was configured by `toAudioConfig`. */
export function toAudioChunk({ timeUs, data }: Sample, format: Format): EncodedAudioChunk {
  return new EncodedAudioChunk({ type: 'key', timestamp: timeUs, data: needsWidening(format) ? widen(data) : data });
}

/** Turns little-endian 24-bit values into 32-bit ones of the same level. */
function widen(data: Uint8Array): Uint8Array {
  const wide = new Uint8Array(4 * Math.floor(data.length / 3));
  for (let from = 0, to = 0; to < wide.length; from += 3, to += 4) {
    wide[to + 1] = data[from]!;
    wide[to + 2] = data[from + 1]!;
    wide[to + 3] = data[from + 2]!;
  }
  return wide;
}
