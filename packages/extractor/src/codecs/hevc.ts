import { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { MAX_PICTURE_SIDE, nalReader, readCroppedSize, readUsability } from './sequence-parameters';
import type { Picture, VideoConfig } from './video-config';

const NAL_TYPE_SPS: number = 33;

/**
 * Reads an HEVCDecoderConfigurationRecord. The picture's fields are absent if it holds no readable sequence parameter
 * set. Throws `container-malformed` if it is too short to name a profile.
 */
export function parseHevcConfig(hvcC: Uint8Array, prefix: 'hvc1' | 'hev1' = 'hvc1'): VideoConfig {
  const reader = new BitReader(hvcC, 'the HEVC configuration');
  reader.skip(8);
  return { codec: readHevcCodec(reader, prefix), ...unlessMalformed(() => readPicture(reader)) };
}

/** Reads the general profile, tier and level as a codec string. */
export function readHevcCodec(reader: BitReader, prefix: 'hvc1' | 'hev1'): string {
  const profileSpace = ['', 'A', 'B', 'C'][reader.read(2)]!;
  const tier = reader.readFlag() ? 'H' : 'L';
  const profile = reader.read(5);
  // The codec string has these flags in reverse order.
  let compatibility = 0;
  for (let bit = 0; bit < 32; bit++) compatibility += reader.read(1) * 2 ** bit;
  const constraints = [...reader.readBytes(6)];
  while (constraints.at(-1) === 0) constraints.pop();
  const level = reader.read(8);
  return [prefix, profileSpace + profile, hex(compatibility), tier + level, ...constraints.map(hex)].join('.');
}

function hex(value: number): string {
  return value.toString(16).toUpperCase();
}

function readPicture(reader: BitReader): Picture {
  reader.skip(72);
  for (let arrays = reader.read(8); arrays > 0; arrays--) {
    const type = reader.read(8) & 0x3f;
    for (let units = reader.read(16); units > 0; units--) {
      const nal = reader.readBytes(reader.read(16));
      if (type === NAL_TYPE_SPS) return parseHevcSps(nal).picture;
    }
  }
  return {};
}

/** What an HEVC sequence parameter set says of its pictures, and of how their slice headers are laid out. */
export interface HevcSps {
  readonly id: number;
  readonly picture: Picture;
  readonly hasColourPlanes: boolean;
  /** The size of `slice_pic_order_cnt_lsb`. Zero if the set ends before it says. */
  readonly orderBits: number;
  /** If there is video usability information, a reader of what follows the colour in it. */
  readonly usabilityRest: BitReader | undefined;
}

/** Reads a sequence parameter set (ITU-T H.265, 7.3.2.2.1). Throws `container-malformed` if it is damaged. */
export function parseHevcSps(nal: Uint8Array): HevcSps {
  const reader = nalReader(nal, 'the HEVC sequence parameter set');
  reader.skip(20);
  const subLayerCount = reader.read(3);
  reader.skip(1);
  skipProfileTierLevel(reader, subLayerCount);
  const id = reader.readGolomb();
  const chromaFormat = reader.readGolomb(3);
  const hasColourPlanes = chromaFormat === 3 && reader.readFlag();
  const width = reader.readGolomb(MAX_PICTURE_SIDE);
  const height = reader.readGolomb(MAX_PICTURE_SIDE);
  const size = readCroppedSize(reader, { width, height, chromaFormat });
  let orderBits = 0;
  const usability = unlessMalformed(() => {
    skipGolombs(reader, 2); // bit depths
    orderBits = reader.readGolomb(12) + 4;
    skipCodingTools(reader, subLayerCount, orderBits);
    return reader.readFlag() ? readUsability(reader) : undefined;
  });
  return { id, picture: { ...size, ...usability }, hasColourPlanes, orderBits, usabilityRest: usability && reader };
}

function skipProfileTierLevel(reader: BitReader, subLayerCount: number): void {
  reader.skip(96);
  let subLayerBits = 0;
  for (let i = 0; i < subLayerCount; i++) subLayerBits += reader.read(1) * 88 + reader.read(1) * 8;
  if (subLayerCount > 0) reader.skip(2 * (8 - subLayerCount) + subLayerBits);
}

function skipCodingTools(reader: BitReader, subLayerCount: number, orderCountBits: number): void {
  skipGolombs(reader, 3 * (reader.readFlag() ? subLayerCount + 1 : 1)); // picture buffering
  skipGolombs(reader, 6); // block sizes
  if (reader.readFlag() && reader.readFlag()) skipScalingLists(reader);
  reader.skip(2);
  if (reader.readFlag()) {
    reader.skip(8); // PCM
    skipGolombs(reader, 2);
    reader.skip(1);
  }
  skipShortTermReferenceSets(reader);
  if (reader.readFlag()) reader.skip(reader.readGolomb(32) * (orderCountBits + 1)); // long-term references
  reader.skip(2);
}

function skipScalingLists(reader: BitReader): void {
  for (let size = 0; size < 4; size++) {
    const codeCount = Math.min(64, 16 << (2 * size)) + (size > 1 ? 1 : 0);
    for (let left = size === 3 ? 2 : 6; left > 0; left--) skipGolombs(reader, reader.readFlag() ? codeCount : 1);
  }
}

// A set may be predicted from the one before, and then its length depends on that set's contents (7.4.8).
function skipShortTermReferenceSets(reader: BitReader): void {
  const setCount = reader.readGolomb(64);
  let deltas: number[] = [];
  for (let set = 0; set < setCount; set++) {
    if (set > 0 && reader.readFlag()) {
      const shift = (reader.readFlag() ? -1 : 1) * (reader.readGolomb() + 1);
      const kept = [...deltas, 0].filter(() => reader.readFlag() || reader.readFlag()).map((delta) => delta + shift);
      const nearestFirst = kept.sort((a, b) => Math.abs(a) - Math.abs(b));
      deltas = [...nearestFirst.filter((delta) => delta < 0), ...nearestFirst.filter((delta) => delta > 0)];
    } else {
      const earlierCount = reader.readGolomb(16);
      const laterCount = reader.readGolomb(16);
      deltas = [...readDeltas(reader, earlierCount, -1), ...readDeltas(reader, laterCount, 1)];
    }
  }
}

function readDeltas(reader: BitReader, count: number, sign: number): number[] {
  let delta = 0;
  return Array.from({ length: count }, () => {
    delta += sign * (reader.readGolomb() + 1);
    reader.skip(1);
    return delta;
  });
}

function skipGolombs(reader: BitReader, count: number): void {
  for (let i = 0; i < count; i++) reader.readGolomb();
}
