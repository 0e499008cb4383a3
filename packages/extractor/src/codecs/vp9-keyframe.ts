import { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { colorInfo, type VideoConfig } from './video-config';
import { vp9CodecString } from './vp9';

const SYNC_CODE: number = 0x498342;
const COLOR_SPACE_RGB: number = 7;
/** The H.273 matrix for each VP9 colour space. */
const MATRICES: readonly number[] = [2, 5, 1, 6, 7, 9, 2, 0];

/** Reads the header of a VP9 frame. Returns `undefined` unless it is a whole keyframe header. */
export function parseVp9Keyframe(frame: Uint8Array, frameRate?: number): VideoConfig | undefined {
  return unlessMalformed(() => {
    const reader = new BitReader(frame);
    if (reader.read(2) !== 2) return undefined;
    const profile = reader.read(1) + 2 * reader.read(1);
    if (profile === 3) reader.skip(1);
    // show_existing_frame and frame_type are both zero in a keyframe.
    if (reader.read(2) !== 0) return undefined;
    reader.skip(2);
    if (reader.read(24) !== SYNC_CODE) return undefined;
    const bitDepth = profile < 2 ? 8 : reader.readFlag() ? 12 : 10;
    const colorSpace = reader.read(3);
    const isFullRange = colorSpace === COLOR_SPACE_RGB || reader.readFlag();
    if (profile % 2 === 1) reader.skip(colorSpace === COLOR_SPACE_RGB ? 1 : 3);
    const size = { width: reader.read(16) + 1, height: reader.read(16) + 1 };
    const codec = vp9CodecString({ profile, bitDepth, frameRate, ...size });
    return { codec, ...size, color: colorInfo(2, 2, MATRICES[colorSpace]!, isFullRange) };
  });
}
