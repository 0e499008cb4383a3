import { BitReader } from '../io/bit-reader';
import { colorInfo, twoDigits, type VideoConfig } from './video-config';

/** Each level with its limits: luma samples in a picture, and in a second. */
const LEVELS: readonly (readonly [level: number, pictureSize: number, sampleRate: number])[] = [
  [10, 36_864, 829_440],
  [11, 73_728, 2_764_800],
  [20, 122_880, 4_608_000],
  [21, 245_760, 9_216_000],
  [30, 552_960, 20_736_000],
  [31, 983_040, 36_864_000],
  [40, 2_228_224, 83_558_400],
  [41, 2_228_224, 160_432_128],
  [50, 8_912_896, 311_951_360],
  [51, 8_912_896, 588_251_136],
  [52, 8_912_896, 1_176_502_272],
  [60, 35_651_584, 1_176_502_272],
  [61, 35_651_584, 2_353_004_544],
  [62, 35_651_584, 4_706_009_088],
];

/** What decides a level, where the stream does not state one. */
export interface Vp9Demands {
  readonly width?: number;
  readonly height?: number;
  readonly frameRate?: number;
}

/** Makes a codec string. A level that is absent or not a real one becomes the lowest that meets the demands. */
export function vp9CodecString(
  stream: Vp9Demands & { readonly profile: number; readonly bitDepth: number; readonly level?: number },
): string {
  const { profile, bitDepth, width = 0, height = 0, frameRate = 30 } = stream;
  const [level] =
    LEVELS.find(([known]) => known === stream.level) ??
    LEVELS.find(([, size, rate]) => width * height <= size && width * height * frameRate <= rate) ??
    LEVELS.at(-1)!;
  return `vp09.${twoDigits(profile)}.${twoDigits(level)}.${twoDigits(bitDepth)}`;
}

/** Reads the body of a `vpcC` box, from its version on. Throws `container-malformed` if it is cut short. */
export function parseVp9Config(vpcC: Uint8Array, demands: Vp9Demands = {}): VideoConfig {
  const reader = new BitReader(vpcC, 'the VP9 configuration');
  const version = reader.read(8);
  reader.skip(24);
  const codec = vp9CodecString({
    ...demands,
    profile: reader.read(8),
    level: reader.read(8),
    bitDepth: reader.read(4),
  });
  // Version 0 was a draft, whose colour fields are not H.273's.
  if (version === 0) return { codec };
  reader.skip(3);
  const isFullRange = reader.readFlag();
  return { codec, color: colorInfo(reader.read(8), reader.read(8), reader.read(8), isFullRange) };
}
