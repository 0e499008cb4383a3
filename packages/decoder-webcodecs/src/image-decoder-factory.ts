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

async function decodeImage(sample: Sample, format: Format): Promise<VideoPicture> {
  const { data, timeUs, documentTimeUs = 0, durationUs } = sample;
  const { codec, tileColumns = 1, tileRows = 1 } = format;
  const bitmap = await createImageBitmap(new Blob([data as Uint8Array<ArrayBuffer>], { type: codec }));
  try {
    // The tiles of a grid follow one another in the image's own time, each for as long as its sample lasts.
    const tile = durationUs ? Math.round(documentTimeUs / durationUs) % (tileColumns * tileRows) : 0;
    const [tileWidth, tileHeight] = [bitmap.width / tileColumns, bitmap.height / tileRows];
    const [left, top] = [(tile % tileColumns) * tileWidth, Math.floor(tile / tileColumns) * tileHeight];
    const scale = Math.min(1, MAX_SIDE / Math.max(tileWidth, tileHeight));
    const width = Math.max(1, Math.round(tileWidth * scale));
    const height = Math.max(1, Math.round(tileHeight * scale));
    // Drawing applies the EXIF orientation and puts black behind transparency, so every sink shows the same.
    const canvas = new OffscreenCanvas(width, height);
    const context = canvas.getContext('2d', { alpha: false })!;
    // The default is several times quicker, and skips no pixel down to half size.
    if (scale < 0.5) context.imageSmoothingQuality = 'medium';
    context.drawImage(bitmap, left, top, tileWidth, tileHeight, 0, 0, width, height);
    const image = new VideoFrame(canvas, { timestamp: timeUs, alpha: 'discard' });
    // Frees the canvas's pixels now, and not at some later collection.
    canvas.width = 0;
    return { timeUs, width, height, image, close: (): void => image.close() };
  } finally {
    bitmap.close();
  }
}
