import { hasMagic } from '../io/magic';
import type { ImageKind } from './signatures';

type Size = readonly [width: number, height: number];
type SizeReader = (view: DataView, bytes: Uint8Array) => Size | undefined;

const READERS: Readonly<Record<ImageKind, SizeReader>> = {
  jpeg: readJpegSize,
  png: readPngSize,
  webp: readWebpSize,
  gif: readGifSize,
  bmp: readBmpSize,
  avif: readHeifSize,
  heic: readHeifSize,
  heif: readHeifSize,
};

/** The size that an image is stored at, or `undefined` if its header is damaged or cut short. */
export function readImageSize(kind: ImageKind, bytes: Uint8Array): Size | undefined {
  try {
    return READERS[kind](new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytes);
  } catch (error) {
    // A DataView checks every read against the end.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function readJpegSize(view: DataView): Size | undefined {
  for (let at = 2; ;) {
    const marker = view.getUint16(at);
    // Of the sixteen codes from SOF0, three start other segments: DHT, JPG and DAC.
    if (marker >> 4 === 0xffc && ![0xffc4, 0xffc8, 0xffcc].includes(marker)) {
      return [view.getUint16(at + 7), view.getUint16(at + 5)];
    }
    if (marker === 0xffda) return undefined;
    // Decoders pass over fill bytes, stray bytes, and the markers that have no length.
    const hasLength = marker > 0xff01 && marker < 0xffff && (marker < 0xffd0 || marker > 0xffd9);
    at += hasLength ? 2 + view.getUint16(at + 2) : 1;
  }
}

function readPngSize(view: DataView, bytes: Uint8Array): Size | undefined {
  return hasMagic(bytes, 'IHDR', 12) ? [view.getUint32(16), view.getUint32(20)] : undefined;
}

function readWebpSize(view: DataView, bytes: Uint8Array): Size | undefined {
  if (hasMagic(bytes, 'VP8 ', 12)) return [view.getUint16(26, true) & 0x3fff, view.getUint16(28, true) & 0x3fff];
  if (hasMagic(bytes, 'VP8X', 12)) return [(view.getUint32(23, true) >>> 8) + 1, (view.getUint32(26, true) >>> 8) + 1];
  if (!hasMagic(bytes, 'VP8L', 12)) return undefined;
  const bits = view.getUint32(21, true);
  return [(bits & 0x3fff) + 1, ((bits >> 14) & 0x3fff) + 1];
}

/** Browsers widen the screen to hold a first frame that reaches past it. */
function readGifSize(view: DataView): Size {
  const flags = view.getUint8(10);
  let at = 13 + (flags & 0x80 ? 6 << (flags & 7) : 0);
  // Extensions are an introducer, a label, and blocks up to an empty one.
  for (; view.getUint8(at) === 0x21; at++) {
    for (at += 2; view.getUint8(at) > 0;) at += 1 + view.getUint8(at);
  }
  const read = (offset: number): number => view.getUint16(offset, true);
  return [Math.max(read(6), read(at + 1) + read(at + 5)), Math.max(read(8), read(at + 3) + read(at + 7))];
}

function readBmpSize(view: DataView): Size {
  const isOs2 = view.getUint8(14) === 12;
  if (isOs2) return [view.getUint16(18, true), view.getUint16(20, true)];
  // A negative height says that the rows run downward.
  return [view.getInt32(18, true), Math.abs(view.getInt32(22, true))];
}

/** The largest of the file's items, as the rest are its tiles, thumbnails and masks. */
function readHeifSize(view: DataView, bytes: Uint8Array): Size | undefined {
  const findBoxes = ([start, end]: readonly [number, number], type: string): [number, number][] => {
    const found: [number, number][] = [];
    for (let at = start; at + 8 <= end;) {
      const stated = view.getUint32(at);
      const headerBytes = stated === 1 ? 16 : 8;
      const size = stated === 1 ? Number(view.getBigUint64(at + 8)) : stated || end - at;
      if (size < headerBytes) break;
      if (hasMagic(bytes, type, at + 4)) found.push([at + headerBytes, Math.min(at + size, end)]);
      at += size;
    }
    return found;
  };
  // `meta` and `ispe` start with a version and flags.
  return findBoxes([0, bytes.length], 'meta')
    .flatMap(([start, end]) => findBoxes([start + 4, end], 'iprp'))
    .flatMap((box) => findBoxes(box, 'ipco'))
    .flatMap((box) => findBoxes(box, 'ispe'))
    .map(([start]): Size => [view.getUint32(start + 4), view.getUint32(start + 8)])
    .reduce<Size | undefined>(
      (best, size) => (best && best[0] * best[1] >= size[0] * size[1] ? best : size),
      undefined,
    );
}
