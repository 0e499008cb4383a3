import type { Format } from '@exoweb/common';
import { readImageHeader } from './image-header';
import { sniffImage } from './signatures';

/**
 * The format of a whole image file, whose `codec` is its MIME type. Throws `container-unsupported` if it is no image,
 * and `container-malformed` if its header is damaged or it is over a limit.
 */
export function describeImage(bytes: Uint8Array): Format {
  return readImageHeader(bytes, sniffImage(bytes));
}
