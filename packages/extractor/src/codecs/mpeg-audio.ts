/** What the first four bytes of an MPEG audio frame say. */
export interface MpegAudioHeader {
  readonly layer: 1 | 2 | 3;
  /** It also tells the version: MPEG-1 from 32 kHz up, MPEG-2 from 16 kHz, and MPEG-2.5 below. */
  readonly sampleRate: number;
  readonly channelCount: 1 | 2;
  /** Bits a second. */
  readonly bitrate: number;
  /** The frame's size, with this header. */
  readonly byteLength: number;
  /** How many samples of each channel the frame decodes to. */
  readonly sampleCount: number;
}

/** The size of a frame's header. */
export const MPEG_AUDIO_HEADER_BYTES: number = 4;

const MPEG_1_SAMPLE_RATES: readonly number[] = [44_100, 48_000, 32_000];
const MPEG_1_LAYER_2_KBPS: readonly number[] = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG_1_LAYER_3_KBPS: readonly number[] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2_LAYER_1_KBPS: readonly number[] = [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256];
const MPEG_2_KBPS: readonly number[] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/** Reads the header at `offset`. `undefined` if there is none, or it is of the free format, which states no size. */
export function readMpegAudioHeader(bytes: Uint8Array, offset: number = 0): MpegAudioHeader | undefined {
  if (bytes[offset] !== 0xff || offset + MPEG_AUDIO_HEADER_BYTES > bytes.length) return undefined;
  const kind = bytes[offset + 1]!;
  const rates = bytes[offset + 2]!;
  const version = (kind >> 3) & 3;
  const layer = 4 - ((kind >> 1) & 3);
  const bitrateCode = rates >> 4;
  const baseRate = MPEG_1_SAMPLE_RATES[(rates >> 2) & 3];
  if (kind < 0xe0 || version === 1 || (layer !== 1 && layer !== 2 && layer !== 3)) return undefined;
  if (baseRate === undefined || bitrateCode === 0 || bitrateCode === 15) return undefined;
  const isMpeg1 = version === 3;
  const sampleRate = baseRate / (isMpeg1 ? 1 : version === 2 ? 2 : 4);
  const bitrate = 1000 * kbpsOf(isMpeg1, layer, bitrateCode);
  const sampleCount = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152;
  const slotBytes = layer === 1 ? 4 : 1;
  const slotCount = Math.floor((sampleCount * bitrate) / (8 * slotBytes * sampleRate)) + ((rates >> 1) & 1);
  const channelCount = bytes[offset + 3]! >> 6 === 3 ? 1 : 2;
  return { layer, sampleRate, channelCount, bitrate, byteLength: slotCount * slotBytes, sampleCount };
}

/** Whether two frames can be of one stream, in which the bitrate and the channels may vary. */
export function isSameStream(a: MpegAudioHeader, b: MpegAudioHeader): boolean {
  return a.layer === b.layer && a.sampleRate === b.sampleRate;
}

function kbpsOf(isMpeg1: boolean, layer: number, code: number): number {
  if (!isMpeg1) return (layer === 1 ? MPEG_2_LAYER_1_KBPS : MPEG_2_KBPS)[code - 1]!;
  return layer === 1 ? 32 * code : (layer === 2 ? MPEG_1_LAYER_2_KBPS : MPEG_1_LAYER_3_KBPS)[code - 1]!;
}
