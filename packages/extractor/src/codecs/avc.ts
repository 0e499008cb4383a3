import { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { MAX_PICTURE_SIDE, nalReader, readCroppedSize, readUsability } from './sequence-parameters';
import { twoDigits, type Picture, type VideoConfig } from './video-config';

/** The profiles whose sequence parameter sets state a chroma format and bit depths. */
const HIGH_PROFILES: readonly number[] = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];

/**
 * Reads an AVCDecoderConfigurationRecord. The picture's fields are absent if it holds no readable sequence parameter
 * set. Throws `container-malformed` if it is too short to name a profile.
 */
export function parseAvcConfig(avcC: Uint8Array, prefix: 'avc1' | 'avc3' = 'avc1'): VideoConfig {
  const reader = new BitReader(avcC, 'the H.264 configuration');
  reader.skip(8);
  const profileAndLevel = Array.from(reader.readBytes(3), (byte) => twoDigits(byte, 16)).join('');
  reader.skip(11);
  const hasSps = reader.read(5) > 0;
  const picture = hasSps ? unlessMalformed(() => parseAvcSps(reader.readBytes(reader.read(16))).picture) : undefined;
  return { codec: `${prefix}.${profileAndLevel}`, ...picture };
}

/** What an H.264 sequence parameter set says of its pictures, and of how their slice headers are laid out. */
export interface AvcSps {
  readonly id: number;
  readonly picture: Picture;
  readonly hasColourPlanes: boolean;
  readonly hasFields: boolean;
  readonly frameNumberBits: number;
  /** The size of `pic_order_cnt_lsb`. Zero if slices have none. */
  readonly orderBits: number;
  /** If there is video usability information, a reader of what follows the colour in it. */
  readonly usabilityRest: BitReader | undefined;
}

/** Reads a sequence parameter set (ITU-T H.264, 7.3.2.1.1). Throws `container-malformed` if it is damaged. */
export function parseAvcSps(nal: Uint8Array): AvcSps {
  const reader = nalReader(nal, 'the H.264 sequence parameter set');
  reader.skip(8);
  const profile = reader.read(8);
  reader.skip(16);
  const id = reader.readGolomb();
  let hasColourPlanes = false;
  let chromaFormat = 1;
  if (HIGH_PROFILES.includes(profile)) {
    chromaFormat = reader.readGolomb(3);
    hasColourPlanes = chromaFormat === 3 && reader.readFlag();
    reader.readGolomb(); // luma depth
    reader.readGolomb(); // chroma depth
    reader.skip(1);
    if (reader.readFlag()) skipScalingLists(reader, chromaFormat === 3 ? 12 : 8);
  }
  const frameNumberBits = reader.readGolomb(12) + 4;
  const orderBits = readOrderBits(reader);
  reader.readGolomb(); // max_num_ref_frames
  reader.skip(1);
  const width = (reader.readGolomb(MAX_PICTURE_SIDE / 16) + 1) * 16;
  const rows = (reader.readGolomb(MAX_PICTURE_SIDE / 16) + 1) * 16;
  const rowScale = reader.readFlag() ? 1 : 2;
  reader.skip(rowScale === 2 ? 2 : 1);
  const size = readCroppedSize(reader, { width, height: rows * rowScale, chromaFormat }, rowScale);
  const usability = unlessMalformed(() => (reader.readFlag() ? readUsability(reader) : undefined));
  const layout = { hasColourPlanes, hasFields: rowScale === 2, frameNumberBits, orderBits };
  return { id, picture: { ...size, ...usability }, ...layout, usabilityRest: usability && reader };
}

function skipScalingLists(reader: BitReader, listCount: number): void {
  for (let list = 0; list < listCount; list++) {
    if (!reader.readFlag()) continue;
    // A scale of zero ends the list early.
    for (let left = list < 6 ? 16 : 64, scale = 8; left > 0 && scale !== 0; left--) {
      scale = (scale + reader.readSignedGolomb()) & 0xff;
    }
  }
}

function readOrderBits(reader: BitReader): number {
  const type = reader.readGolomb(2);
  if (type !== 1) return type === 0 ? reader.readGolomb(12) + 4 : 0;
  reader.skip(1);
  reader.readGolomb();
  reader.readGolomb();
  for (let left = reader.readGolomb(255); left > 0; left--) reader.readGolomb();
  return 0;
}
