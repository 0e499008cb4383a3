import type { Format } from '@exoweb/common';
import { viewOf } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import { findSpread, type Spread } from './speaker-layout';

/** What the `fmt ` chunk says of the data. */
export interface Encoding {
  readonly format: Format;
  /** The size of the units that the data is made of. In PCM a block is one value for each channel. */
  readonly blockBytes: number;
  readonly blocksPerSecond: number;
  readonly spread?: Spread | undefined;
}

/** The most of the chunk that is read. */
export const FMT_BYTES: number = 40;

const INTEGER: number = 1;
const FLOAT: number = 3;
const A_LAW: number = 6;
const MU_LAW: number = 7;
const EXTENSIBLE: number = 0xfffe;
const MAX_CHANNELS: number = 256;
const MAX_SAMPLE_RATE: number = 3_072_000;
const SILENCE: Readonly<Record<string, number>> = { 'pcm-u8': 0x80, alaw: 0xd5, ulaw: 0xff };
/** None is a WebCodecs name, as the data is not cut into the packets that a decoder would need. */
const OTHER_CODECS: Readonly<Record<number, string>> = {
  0x02: 'ms-adpcm',
  0x11: 'ima-adpcm',
  0x31: 'gsm-6.10',
  0x45: 'g.726',
  0x50: 'mp2-in-wav',
  0x55: 'mp3-in-wav',
  0xff: 'aac-in-wav',
  0x161: 'wma',
  0x2000: 'ac3-in-wav',
  0x2001: 'dts-in-wav',
};

/** Reads a `fmt ` chunk. Throws `container-malformed` if it makes no sense. */
export function readEncoding(chunk: Uint8Array, isLittleEndian: boolean): Encoding {
  if (chunk.length < 14) throw malformed("the WAV file's fmt chunk is cut short");
  const view = viewOf(chunk);
  const uint16 = (at: number): number => (at + 2 <= chunk.length ? view.getUint16(at, isLittleEndian) : 0);
  const uint32 = (at: number): number => (at + 4 <= chunk.length ? view.getUint32(at, isLittleEndian) : 0);
  const [channelCount, sampleRate, blockAlign] = [uint16(2), uint32(4), uint16(12)];
  if (!(channelCount > 0 && channelCount <= MAX_CHANNELS && sampleRate > 0 && sampleRate <= MAX_SAMPLE_RATE)) {
    throw malformed(`the WAV file states ${channelCount} channels at ${sampleRate} Hz`);
  }
  const isExtensible = uint16(0) === EXTENSIBLE;
  // A subformat's GUID starts with the format tag. Writers that cut it off mean integers.
  const tag = isExtensible ? uint32(24) || INTEGER : uint16(0);
  const audio = { type: 'audio', sampleRate, channelCount } as const;
  if (![INTEGER, FLOAT, A_LAW, MU_LAW].includes(tag)) {
    const blockBytes = Math.max(1, blockAlign);
    const format = { ...audio, codec: OTHER_CODECS[tag] ?? `wav-format-0x${tag.toString(16)}` };
    return { format, blockBytes, blocksPerSecond: (uint32(8) || sampleRate) / blockBytes };
  }
  const isCompanded = tag === A_LAW || tag === MU_LAW;
  const valueBytes = isCompanded ? 1 : findValueBytes(uint16(14), blockAlign / channelCount);
  const kind = tag === FLOAT ? 'f' : valueBytes === 1 ? 'u' : 's';
  const order = isLittleEndian || valueBytes === 1 ? '' : 'be';
  const codec = isCompanded ? (tag === A_LAW ? 'alaw' : 'ulaw') : `pcm-${kind}${8 * valueBytes}${order}`;
  const spread = isExtensible ? findSpread(uint32(20), channelCount, valueBytes, SILENCE[codec] ?? 0) : undefined;
  const blockBytes = valueBytes * channelCount;
  const bitrate = 8 * blockBytes * sampleRate;
  const format = { ...audio, codec, bitrate, channelCount: spread?.channelCount ?? channelCount };
  return { format, blockBytes, blocksPerSecond: sampleRate, spread };
}

/**
 * The room that each value takes. Its valid bits are the top ones, so their number does not matter. The block size is
 * wrong in too many files to be believed, unless the depth is missing or is one that gets padded to 32 bits.
 */
function findValueBytes(bits: number, alignedBytes: number): number {
  const bytes = Math.ceil(bits / 8) || alignedBytes;
  if (!Number.isInteger(bytes) || bytes < 1 || bytes > 8) throw malformed(`the WAV file states ${bits} bits a sample`);
  return bytes === 3 && alignedBytes === 4 ? 4 : bytes;
}
