import type { ColorInfo, Format } from '@exoweb/common';

/** What a video codec's own headers tell. Fields that they do not give are absent, so it can be spread into a Format. */
export type VideoConfig = Pick<Format, 'codec' | 'width' | 'height' | 'pixelAspectRatio' | 'color'>;

/** The part of a VideoConfig that describes the picture. */
export type Picture = Omit<VideoConfig, 'codec'>;

const UNSPECIFIED: number = 2;

/** Makes a ColorInfo from H.273 code points, leaving out those that mean "unspecified". */
export function colorInfo(primaries: number, transfer: number, matrix: number, isFullRange?: boolean): ColorInfo {
  return {
    ...(primaries !== UNSPECIFIED && { primaries }),
    ...(transfer !== UNSPECIFIED && { transfer }),
    ...(matrix !== UNSPECIFIED && { matrix }),
    ...(isFullRange !== undefined && { isFullRange }),
  };
}

/** Writes a field of a codec string as at least two digits. */
export function twoDigits(value: number, radix: number = 10): string {
  return value.toString(radix).padStart(2, '0');
}
