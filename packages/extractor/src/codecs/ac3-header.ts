/** What the first bytes of an AC-3 or E-AC-3 sync frame say (ETSI TS 102 366). */
export interface Ac3Header {
  readonly codec: 'ac-3' | 'ec-3';
  /** The frame's size, with this header. */
  readonly byteLength: number;
  /** How many samples of each channel the frame decodes to. */
  readonly sampleCount: number;
  readonly sampleRate: number;
  /**
   * Whether a sample starts with this frame, however short it is. Any other frame is a dependent substream or a further
   * programme: it covers the same time as the one before, and belongs in that one's sample.
   */
  readonly startsSample: boolean;
  /** Whether it adds channels to the programme of the frame before. */
  readonly isDependent: boolean;
}

/** How many bytes `readAc3Header` needs. */
export const AC3_HEADER_BYTES: number = 6;

const SAMPLE_RATES: readonly number[] = [48_000, 44_100, 32_000];
const KBPS: readonly number[] = [
  32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640,
];
const MIN_FRAME_BYTES: number = 12;

/** Reads the header at `offset`. `undefined` if there is none, or `bytes` ends inside it. */
export function readAc3Header(bytes: Uint8Array, offset: number = 0): Ac3Header | undefined {
  if (bytes[offset] !== 0x0b || bytes[offset + 1] !== 0x77 || offset + AC3_HEADER_BYTES > bytes.length)
    return undefined;
  const rates = bytes[offset + 4]!;
  const version = bytes[offset + 5]! >> 3;
  const fullRate = SAMPLE_RATES[rates >> 6];
  if (version <= 10) {
    const kbps = KBPS[(rates & 0x3f) >> 1];
    if (!fullRate || !kbps) return undefined;
    const byteLength = 2 * (Math.floor((96_000 * kbps) / fullRate) + (fullRate === 44_100 ? rates & 1 : 0));
    // Versions 9 and 10 run at a half and a quarter of the rate.
    const sampleRate = fullRate >> Math.max(0, version - 8);
    return { codec: 'ac-3', byteLength, sampleCount: 1536, sampleRate, startsSample: true, isDependent: false };
  }
  const stream = bytes[offset + 2]!;
  const byteLength = 2 * ((((stream & 7) << 8) | bytes[offset + 3]!) + 1);
  const code = (rates >> 4) & 3;
  const sampleRate = fullRate ?? (SAMPLE_RATES[code] ?? 0) / 2;
  if (version > 16 || stream >> 6 === 3 || !sampleRate || byteLength < MIN_FRAME_BYTES) return undefined;
  const isDependent = stream >> 6 === 1;
  const sampleCount = 256 * (fullRate && code < 3 ? code + 1 : 6);
  const startsSample = !isDependent && (stream & 0x38) === 0;
  return { codec: 'ec-3', byteLength, sampleCount, sampleRate, startsSample, isDependent };
}
