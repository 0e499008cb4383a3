import { PlaybackError, type Format } from '@exoweb/common';
import { hasMagic } from '../io/magic';
import { malformed } from '../io/malformed';
import { readImageSize } from './image-size';
import type { ImageKind } from './signatures';

const MAX_BYTES = 128 * 1024 * 1024;
/** Just above the largest photographs that phones take. */
const MAX_PIXELS = 210_000_000;

/** As `describeImage`, given what `sniffImage` made of the bytes. */
export function readImageHeader(bytes: Uint8Array, kind: ImageKind | false | undefined): Format {
  if (!kind) throw new PlaybackError('container-unsupported', 'not a JPEG, PNG, WebP, GIF, BMP, AVIF or HEIF image');
  checkImageBytes(bytes.length);
  const [width, height] = readImageSize(kind, bytes) ?? [0, 0];
  if (width < 1 || height < 1) throw malformed(`the header of the ${kind.toUpperCase()} image is damaged`);
  if (width * height > MAX_PIXELS) {
    throw malformed(`the image is ${width}x${height}, which is over the limit of ${MAX_PIXELS / 1e6} megapixels`);
  }
  return { type: 'image', codec: `image/${kind === 'heif' && listsAvif(bytes) ? 'avif' : kind}`, width, height };
}

/** Throws `container-malformed` if an image of this size is too large to hold. */
export function checkImageBytes(byteCount: number): void {
  if (byteCount > MAX_BYTES) throw malformed(`the image is over the limit of ${MAX_BYTES / 1024 / 1024} MiB`);
}

/** Whether AVIF is among the compatible brands of a file whose major brand is the general one. */
function listsAvif(bytes: Uint8Array): boolean {
  const end = bytes[2]! * 256 + bytes[3]!;
  for (let at = 16; at < end; at += 4) if (hasMagic(bytes, 'avif', at)) return true;
  return false;
}
