import { bigEndian, concat } from '../flac/build-flac';

/** Bytes that start as a JPEG does. Tests tell pictures apart by their size. */
export const jpeg = (size: number) => concat([0xff, 0xd8, 0xff], new Uint8Array(size - 3));
export const SVG = concat('<svg xmlns="http://www.w3.org/2000/svg"/>');

/** The body of a PICTURE block, which calls every picture a PNG. */
export const flacPicture = (type: number, data: Uint8Array) =>
  concat(
    bigEndian(type, 4),
    bigEndian(9, 4),
    'image/png',
    bigEndian(1, 4),
    'd',
    bigEndian(0, 16),
    bigEndian(data.length, 4),
    data,
  );
