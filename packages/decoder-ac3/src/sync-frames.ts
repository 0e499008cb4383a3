/** One frame of the main programme. */
export interface SyncFrame {
  readonly bytes: Uint8Array;
  /** The audio coding mode, which says what channels there are beside the low-frequency one. */
  readonly acmod: number;
}

/** What a sample holds. */
export interface SplitSample {
  /** The frames up to any damage. */
  readonly frames: readonly SyncFrame[];
  readonly isWhole: boolean;
}

const HEADER_BYTES = 7;
/** By `frmsizecod`, halved. */
const KILOBITS: readonly number[] = [
  32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640,
];
/** By `fscod`. */
const SAMPLE_RATES: readonly number[] = [48_000, 44_100, 32_000];

const CRC_TABLE: Uint16Array = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
  return crc;
});

/**
 * Finds the frames of the main programme in a sample. The library takes one frame at a time, so it cannot join an E-AC-3
 * dependent substream to its core, and would play it, or a second programme, as if it were more of the first.
 */
export function splitSample(data: Uint8Array): SplitSample {
  const frames: SyncFrame[] = [];
  let rest = data;
  for (let header = readHeader(rest); header; header = readHeader(rest)) {
    const bytes = rest.subarray(0, header.byteCount);
    if (bytes.length < header.byteCount || !hasValidCrc(bytes)) break;
    if (header.isMain) frames.push({ bytes, acmod: header.acmod });
    rest = rest.subarray(bytes.length);
  }
  return { frames, isWhole: rest.length === 0 };
}

/** ATSC A/52, 5.3 and E.1.2. */
function readHeader(bytes: Uint8Array): { byteCount: number; acmod: number; isMain: boolean } | undefined {
  if (bytes.length < HEADER_BYTES || bytes[0] !== 0x0b || bytes[1] !== 0x77) return undefined;
  const isEnhanced = bytes[5]! >> 3 > 10;
  if (isEnhanced) {
    const byteCount = 2 * (((bytes[2]! & 7) << 8) + bytes[3]! + 1);
    // Not of the dependent type, and substream zero.
    const isMain = (bytes[2]! & 0x78) === 0;
    return byteCount < HEADER_BYTES ? undefined : { byteCount, acmod: (bytes[4]! >> 1) & 7, isMain };
  }
  const sampleRate = SAMPLE_RATES[bytes[4]! >> 6];
  const kilobits = KILOBITS[(bytes[4]! & 0x3f) >> 1];
  if (!sampleRate || !kilobits) return undefined;
  // A frame is 1536 samples' worth of the bitrate, in 16-bit words. At 44.1 kHz some have a word more, to keep up.
  const wordCount = Math.floor((kilobits * 96_000) / sampleRate) + (sampleRate === 44_100 ? bytes[4]! & 1 : 0);
  return { byteCount: 2 * wordCount, acmod: bytes[6]! >> 5, isMain: true };
}

/** The library checks no CRC, and most damage would come out of it as a loud noise. */
function hasValidCrc(frame: Uint8Array): boolean {
  let crc = 0;
  for (let at = 2; at < frame.length; at++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ frame[at]!]!;
  return crc === 0;
}
