import type { Format, FormatSupport, Sample } from '@exoweb/common';
import {
  SerialDecoder,
  type Decoder,
  type DecoderFactory,
  type DecoderListener,
  type VideoPicture,
} from '@exoweb/exoplayer';
import { requireWebCodecs } from './require-webcodecs';

/** Larger images are scaled down to this, which every GPU and canvas takes, and which keeps a picture within 64 MiB. */
const MAX_SIDE = 4096;

/** Decodes whatever still images the browser can. A picture's `image` is a VideoFrame, upright and on black. */
export class BrowserImageDecoderFactory implements DecoderFactory<VideoPicture> {
  readonly name: string = 'browser image';

  /** Throws `insecure-context` or `webcodecs-unavailable` where there is no WebCodecs. */
  async supportsFormat(format: Format): Promise<FormatSupport> {
    requireWebCodecs('VideoDecoder');
    // A browser with no ImageDecoder cannot be asked, so there an unknown type fails when it is decoded.
    const isSupported =
      isImage(format) && (typeof ImageDecoder === 'undefined' || (await ImageDecoder.isTypeSupported(format.codec)));
    return isSupported ? 'supported' : 'unsupported';
  }

  createDecoder(format: Format, listener: DecoderListener<VideoPicture>): Decoder {
    const discard = (picture: VideoPicture): void => picture.close();
    return new SerialDecoder({ canDecode: isImage, decode: decodeImage, discard }, format, listener);
  }
}

function isImage({ codec }: Format): boolean {
  return codec.startsWith('image/');
}

async function decodeImage({ data, timeUs }: Sample, { codec }: Format): Promise<VideoPicture> {
  const bitmap = await createImageBitmap(new Blob([data as Uint8Array<ArrayBuffer>], { type: codec }));
  try {
    const scale = Math.min(1, MAX_SIDE / Math.max(bitmap.width, bitmap.height));
    const width = Math.max(1, Math.round(bitmap.width * scale));
    const height = Math.max(1, Math.round(bitmap.height * scale));
    // Drawing applies the EXIF orientation and puts black behind transparency, so every sink shows the same.
    const canvas = new OffscreenCanvas(width, height);
    const context = canvas.getContext('2d', { alpha: false })!;
    // The default is several times quicker, and skips no pixel down to half size.
    if (scale < 0.5) context.imageSmoothingQuality = 'medium';
    context.drawImage(bitmap, 0, 0, width, height);
    const image = new VideoFrame(canvas, { timestamp: timeUs, alpha: 'discard' });
    // Frees the canvas's pixels now, and not at some later collection.
    canvas.width = 0;
    return { timeUs, width, height, image, close: (): void => image.close() };
  } finally {
    bitmap.close();
  }
}
