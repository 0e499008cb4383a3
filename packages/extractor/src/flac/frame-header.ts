import { flacPacketFrames, type FlacStreamInfo } from '../codecs/flac';

/** The frame header of RFC 9639, section 9.1. */
export interface FrameHeader {
  readonly byteLength: number;
  readonly blockFrames: number;
  /** Whether `number` counts audio frames. Otherwise it counts blocks. */
  readonly isVariable: boolean;
  readonly number: number;
  /** Which channel is a difference, and so a bit wider. */
  readonly sideChannel: number | undefined;
}

/** No frame header is longer. */
export const MAX_HEADER_BYTES: number = 16;

const SAMPLE_RATES: readonly number[] = [
  0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
];
const BIT_DEPTHS: readonly number[] = [0, 8, 12, -1, 16, 20, 24, 32];
/** For left and side, side and right, and mid and side. */
const SIDE_CHANNELS: readonly number[] = [1, 0, 1];

/** Reads the header at `offset`, or returns `undefined` if there is no whole one that fits the stream and its CRC. */
export function readFrameHeader(input: Uint8Array, offset: number, info: FlacStreamInfo): FrameHeader | undefined {
  if (input[offset] !== 0xff || ((input[offset + 1] ?? 0) & 0xfe) !== 0xf8) return undefined;
  const bytes = input.subarray(offset, offset + MAX_HEADER_BYTES);
  const blockFrames = flacPacketFrames(bytes);
  if (blockFrames === undefined) return undefined;
  const [sizeCode, rateCode, layout] = [bytes[2]! >> 4, bytes[2]! & 15, bytes[3]! >> 4];
  if (rateCode === 15 || layout > 10 || bytes[3]! & 1) return undefined;
  if ((layout < 8 ? layout + 1 : 2) !== info.channelCount) return undefined;
  if ((SAMPLE_RATES[rateCode] || info.sampleRate) !== info.sampleRate) return undefined;
  if ((BIT_DEPTHS[(bytes[3]! >> 1) & 7] || info.bitsPerSample) !== info.bitsPerSample) return undefined;

  // The number is coded like UTF-8, in up to seven bytes.
  const ones = Math.clz32(~(bytes[4]! << 24));
  if (ones === 1 || ones > 7) return undefined;
  let number = bytes[4]! & (0x7f >> ones);
  let byteLength = 5;
  for (; byteLength < 4 + ones; byteLength++) {
    const byte = bytes[byteLength] ?? 0;
    if (byte >> 6 !== 2) return undefined;
    number = number * 64 + (byte & 0x3f);
  }
  if (sizeCode === 6 || sizeCode === 7) byteLength += sizeCode - 5;
  if (rateCode >= 12) byteLength += rateCode === 12 ? 1 : 2;
  if (crc8(bytes.subarray(0, byteLength)) !== bytes[byteLength++]) return undefined;
  const sideChannel = layout < 8 ? undefined : SIDE_CHANNELS[layout - 8];
  return { byteLength, blockFrames, isVariable: bytes[1] === 0xf9, number, sideChannel };
}

/** Whether `next` is numbered as the frame after `header`. */
export function follows(header: FrameHeader, next: FrameHeader): boolean {
  const step = header.isVariable ? header.blockFrames : 1;
  return next.isVariable === header.isVariable && next.number === header.number + step;
}

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 0x107 : 0);
  }
  return crc;
}
