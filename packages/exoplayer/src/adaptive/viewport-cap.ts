import type { Format, VideoSize } from '@exoweb/common';

/** Stretching by less than this cannot be seen. */
const TOLERANCE: number = 1.05;

/** The most pixels worth loading: those of the smallest format that fills the viewport without being stretched. */
export function findPixelCap(formats: readonly Format[], viewport: VideoSize | undefined): number {
  if (!viewport || !(viewport.width > 0 && viewport.height > 0)) return Infinity;
  return Math.min(...formats.filter((format) => covers(format, viewport)).map(countPixels));
}

/** Zero for a format that gives no size. */
export function countPixels({ width = 0, height = 0 }: Format): number {
  return width * height;
}

function covers(format: Format, viewport: VideoSize): boolean {
  const { width, height, pixelAspectRatio = 1, rotationDegrees = 0 } = format;
  if (!width || !height) return false;
  const [across, down] =
    rotationDegrees % 180 === 0 ? [viewport.width, viewport.height] : [viewport.height, viewport.width];
  // The picture keeps its shape, so it is enough that it reaches two opposite sides.
  return width * pixelAspectRatio * TOLERANCE >= across || height * TOLERANCE >= down;
}
