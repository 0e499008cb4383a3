import { ByteReader } from '../io/byte-reader';
import { unlessMalformed } from '../io/malformed';
import type { TypedPicture } from '../tags/artwork-choice';

/** Reads the body of a PICTURE block (RFC 9639, section 8.8). `undefined` if it is damaged or cut short. */
export function readFlacPicture(body: Uint8Array): TypedPicture | undefined {
  return unlessMalformed(() => {
    const reader = new ByteReader(body, 'the FLAC picture');
    const type = reader.uint32();
    // The MIME type, the description, and four numbers that describe the picture.
    reader.skip(reader.uint32());
    reader.skip(reader.uint32() + 16);
    return { type, bytes: reader.bytes(reader.uint32()) };
  });
}
