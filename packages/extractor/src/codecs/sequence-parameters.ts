// The syntax that the sequence parameter sets of H.264 and HEVC share.

import { BitReader } from '../io/bit-reader';
import { malformed } from '../io/malformed';
import { colorInfo, type Picture } from './video-config';

/** The ratios of `aspect_ratio_idc` 1 to 16. */
// prettier-ignore
const PIXEL_ASPECT_RATIOS: readonly number[] = [
  1, 12 / 11, 10 / 11, 16 / 11, 40 / 33, 24 / 11, 20 / 11, 32 / 11,
  80 / 33, 18 / 11, 15 / 11, 64 / 33, 160 / 99, 4 / 3, 3 / 2, 2,
];
const EXPLICIT_RATIO: number = 255;

/** The largest coded width or height that is believed. */
export const MAX_PICTURE_SIDE: number = 65_536;

/** Returns a reader of a NAL unit without its emulation prevention bytes. */
export function nalReader(nal: Uint8Array, name: string): BitReader {
  if (!nal.includes(3)) return new BitReader(nal, name);
  const payload = nal.filter((byte, i) => !(byte === 3 && nal[i - 1] === 0 && nal[i - 2] === 0));
  return new BitReader(payload, name);
}

/** Reads the optional crop window and returns the size inside it. `rowScale` is 2 where pictures may be fields. */
export function readCroppedSize(
  reader: BitReader,
  coded: { readonly width: number; readonly height: number; readonly chromaFormat: number },
  rowScale: number = 1,
): Picture {
  let { width, height } = coded;
  if (reader.readFlag()) {
    width -=
      (reader.readGolomb() + reader.readGolomb()) * (coded.chromaFormat === 1 || coded.chromaFormat === 2 ? 2 : 1);
    height -= (reader.readGolomb() + reader.readGolomb()) * (coded.chromaFormat === 1 ? 2 : 1) * rowScale;
  }
  if (width <= 0 || height <= 0) throw malformed('a sequence parameter set describes an empty picture');
  return { width, height };
}

/** Reads the pixel aspect ratio and colour, with which video usability information starts. */
export function readUsability(reader: BitReader): Picture {
  let ratio = 1;
  if (reader.readFlag()) {
    const index = reader.read(8);
    ratio = index === EXPLICIT_RATIO ? reader.read(16) / reader.read(16) : (PIXEL_ASPECT_RATIOS[index - 1] ?? 1);
  }
  const shape = ratio > 0 && Number.isFinite(ratio) && ratio !== 1 ? { pixelAspectRatio: ratio } : {};
  if (reader.readFlag()) reader.skip(1); // overscan
  if (!reader.readFlag()) return shape;
  reader.skip(3); // video_format
  const isFullRange = reader.readFlag();
  const color = reader.readFlag()
    ? colorInfo(reader.read(8), reader.read(8), reader.read(8), isFullRange)
    : { isFullRange };
  return { ...shape, color };
}
