import { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { colorInfo, twoDigits, type Picture, type VideoConfig } from './video-config';

const OBU_SEQUENCE_HEADER: number = 1;

/**
 * Reads an AV1CodecConfigurationRecord. The picture's fields are absent if it holds no readable sequence header. Throws
 * `container-malformed` if it is too short to name a profile.
 */
export function parseAv1Config(av1C: Uint8Array): VideoConfig {
  const reader = new BitReader(av1C, 'the AV1 configuration');
  reader.skip(8);
  const profile = reader.read(3);
  const level = reader.read(5);
  const tier = reader.readFlag() ? 'H' : 'M';
  const isHighDepth = reader.readFlag();
  const isTwelveBit = reader.readFlag();
  reader.skip(13);
  const bitDepth = isHighDepth ? (isTwelveBit ? 12 : 10) : 8;
  const codec = `av01.${profile}.${twoDigits(level)}${tier}.${twoDigits(bitDepth)}`;
  return { codec, ...unlessMalformed(() => readPicture(reader)) };
}

// The record's sequence header, if it has one, is its first OBU.
function readPicture(reader: BitReader): Picture {
  const header = reader.read(8);
  if (((header >> 3) & 0xf) !== OBU_SEQUENCE_HEADER) return {};
  if (header & 4) reader.skip(8); // extension
  if (header & 2) while (reader.read(8) >= 0x80); // size
  return readSequenceHeader(reader);
}

// AV1 Bitstream and Decoding Process Specification, 5.5.
function readSequenceHeader(reader: BitReader): Picture {
  const profile = reader.read(3);
  reader.skip(1);
  const isReduced = reader.readFlag();
  if (isReduced) reader.skip(5);
  else skipOperatingPoints(reader);
  const widthBits = reader.read(4) + 1;
  const heightBits = reader.read(4) + 1;
  const size = { width: reader.read(widthBits) + 1, height: reader.read(heightBits) + 1 };
  if (!isReduced && reader.readFlag()) reader.skip(7); // frame ids
  reader.skip(3);
  if (!isReduced) skipInterTools(reader);
  reader.skip(3);
  if (reader.readFlag() && profile === 2) reader.skip(1); // bit depth
  const isMonochrome = profile !== 1 && reader.readFlag();
  if (!reader.readFlag()) return { ...size, color: { isFullRange: reader.readFlag() } };
  const [primaries, transfer, matrix] = [reader.read(8), reader.read(8), reader.read(8)];
  const isSrgb = !isMonochrome && primaries === 1 && transfer === 13 && matrix === 0;
  return { ...size, color: colorInfo(primaries, transfer, matrix, isSrgb || reader.readFlag()) };
}

function skipOperatingPoints(reader: BitReader): void {
  let bufferDelayBits: number | undefined;
  if (reader.readFlag()) {
    reader.skip(64); // timing
    if (reader.readFlag()) reader.readGolomb();
    if (reader.readFlag()) {
      bufferDelayBits = reader.read(5) + 1;
      reader.skip(42);
    }
  }
  const hasDisplayDelay = reader.readFlag();
  for (let left = reader.read(5) + 1; left > 0; left--) {
    reader.skip(12);
    if (reader.read(5) > 7) reader.skip(1); // tier
    if (bufferDelayBits !== undefined && reader.readFlag()) reader.skip(2 * bufferDelayBits + 1);
    if (hasDisplayDelay && reader.readFlag()) reader.skip(4);
  }
}

function skipInterTools(reader: BitReader): void {
  reader.skip(4);
  const hasOrderHint = reader.readFlag();
  if (hasOrderHint) reader.skip(2);
  const mayHaveScreenContent = reader.readFlag() || reader.readFlag();
  if (mayHaveScreenContent && !reader.readFlag()) reader.skip(1);
  if (hasOrderHint) reader.skip(3);
}
