import type { Format } from '@exoweb/common';
import { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { parseAacConfig } from './aac';
import type { AdtsHeader } from './adts-header';

export { ADTS_HEADER_BYTES, readAdtsHeader, type AdtsHeader } from './adts-header';

const PROGRAM_CONFIG_ELEMENT: number = 5;

/**
 * The format of the samples made by taking the headers off such frames. `payload` is the frame after its header. Call
 * it for the first frame, and whenever `config` changes. HE-AAC is described as its core, as only a decoder can tell.
 */
export function describeAdts({ config, sampleRate }: AdtsHeader, payload: Uint8Array): Format {
  const hasLayout = (config & 0x78) !== 0;
  const layout = hasLayout ? [] : unlessMalformed(() => readProgramConfig(payload));
  const description = Uint8Array.of(config >> 8, config & 0xff, ...(layout ?? []));
  // Without a layout, decoders go by the elements that they meet, which is nearly always one pair.
  const channelCount = (layout && parseAacConfig(description).channelCount) ?? 2;
  if (!layout) description[1]! |= channelCount << 3;
  return { type: 'audio', codec: `mp4a.40.${config >> 11}`, description, sampleRate, channelCount };
}

/** The program config element that starts a frame, aligned as an AudioSpecificConfig holds it, less its comment. */
function readProgramConfig(payload: Uint8Array): number[] | undefined {
  const reader = new BitReader(payload);
  if (reader.read(3) !== PROGRAM_CONFIG_ELEMENT) return undefined;
  const bytes: number[] = [];
  let bitCount = 0;
  const copy = (count: number): number => {
    let value = 0;
    for (let i = 0; i < count; i++, bitCount++) {
      const bit = reader.read(1);
      bytes[bitCount >> 3] = (bytes[bitCount >> 3] ?? 0) | (bit << (7 - (bitCount & 7)));
      value = value * 2 + bit;
    }
    return value;
  };
  copy(10);
  const listBits = 5 * (copy(4) + copy(4) + copy(4)) + 4 * (copy(2) + copy(3)) + 5 * copy(4);
  for (const mixdownBits of [4, 4, 3]) if (copy(1)) copy(mixdownBits);
  copy(listBits);
  return [...bytes, 0];
}
