/** What the header of an ADTS frame says (ISO/IEC 14496-3, 1.A.2.2). */
export interface AdtsHeader {
  /** The frame's size, with this header. */
  readonly byteLength: number;
  /** Where the AAC data starts in the frame, after the header and any CRC. */
  readonly headerBytes: number;
  /** How many samples of each channel the frame decodes to. */
  readonly sampleCount: number;
  readonly sampleRate: number;
  /** The object type, rate and channel layout, as the 16 bits of an AudioSpecificConfig. */
  readonly config: number;
}

/** How many bytes `readAdtsHeader` needs. */
export const ADTS_HEADER_BYTES: number = 7;

const SAMPLE_RATES: readonly number[] = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];

/** Reads the header at `offset`. `undefined` if there is none, or `bytes` ends inside it. */
export function readAdtsHeader(bytes: Uint8Array, offset: number = 0): AdtsHeader | undefined {
  if (bytes[offset] !== 0xff || offset + ADTS_HEADER_BYTES > bytes.length) return undefined;
  const kind = bytes[offset + 1]!;
  if ((kind & 0xf6) !== 0xf0) return undefined;
  const fields =
    (bytes[offset + 2]! << 24) | (bytes[offset + 3]! << 16) | (bytes[offset + 4]! << 8) | bytes[offset + 5]!;
  const rateIndex = (fields >> 26) & 0xf;
  const sampleRate = SAMPLE_RATES[rateIndex];
  const byteLength = (fields >> 5) & 0x1fff;
  const blockCount = (bytes[offset + 6]! & 3) + 1;
  // The CRC comes after the offset of every block but the first.
  const headerBytes = ADTS_HEADER_BYTES + (kind & 1 ? 0 : 2 * blockCount);
  if (sampleRate === undefined || byteLength <= headerBytes) return undefined;
  const config = (((fields >>> 30) + 1) << 11) | (rateIndex << 7) | (((fields >> 22) & 7) << 3);
  return { byteLength, headerBytes, sampleCount: 1024 * blockCount, sampleRate, config };
}
