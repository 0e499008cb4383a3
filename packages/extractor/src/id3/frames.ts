import { resynchronise } from './tag-body';
import { ID3_HEADER_BYTES, id3TagLength, readSyncsafe } from './tag-length';

/** One frame of an ID3v2 tag. */
export interface Id3Frame {
  /** As stored: three characters in version 2.2, and four after. */
  readonly id: string;
  /** Resynchronised, and without the bytes that flags add. It may be a view of the tag. */
  readonly content: Uint8Array;
  /** Of the tag: 2, 3 or 4. */
  readonly version: number;
}

/** What a tag's header says of how its frames are stored. */
export interface TagLayout {
  readonly version: number;
  readonly flags: number;
}

/** What comes before a frame's content. */
export interface FrameHeader {
  readonly id: string;
  readonly size: number;
  readonly flags: number;
}

/** Frames after this many are left out. */
export const MAX_FRAMES: number = 32_768;
/** A flag of a tag. */
export const UNSYNCHRONISED: number = 0x80;
/** A flag of a tag. In version 2.2 it means a compression that was never defined. */
export const EXTENDED_HEADER: number = 0x40;

/**
 * The frames of the tags, of versions 2.2 to 2.4, that `bytes` starts with. It never throws: compressed and encrypted
 * frames are left out, and so is the rest of a tag from where it is damaged or cut short.
 */
export function listId3Frames(bytes: Uint8Array): Id3Frame[] {
  const frames: Id3Frame[] = [];
  for (let offset = 0, length; (length = id3TagLength(bytes, offset)); offset += length) {
    const [version, flags] = [bytes[offset + 3]!, bytes[offset + 5]!];
    if (!isReadable({ version, flags })) continue;
    let body = bytes.subarray(offset + ID3_HEADER_BYTES, offset + length);
    if (version < 4 && flags & UNSYNCHRONISED) body = resynchronise(body);
    if (flags & EXTENDED_HEADER) body = body.subarray(extendedHeaderLength(body, version));
    for (const frame of framesIn(body, { version, flags })) if (frames.push(frame) === MAX_FRAMES) return frames;
  }
  return frames;
}

/** The frames in a run of them, such as ends a chapter frame. */
export function* framesIn(body: Uint8Array, tag: TagLayout): Generator<Id3Frame, void> {
  let offset = 0;
  for (let header; (header = parseFrameHeader(body.subarray(offset), tag.version));) {
    const start = offset + frameHeaderLength(tag.version);
    offset = start + header.size;
    const frame = offset <= body.length && unwrapFrame(header, body.subarray(start, offset), tag);
    if (frame) yield frame;
  }
}

/** Whether the frames of such a tag can be found. */
export function isReadable({ version, flags }: TagLayout): boolean {
  return version === 2 ? !(flags & EXTENDED_HEADER) : version === 3 || version === 4;
}

/** The whole length of the extended header that starts with these four bytes or more. */
export function extendedHeaderLength(bytes: Uint8Array, version: number): number {
  const size = readSize(bytes.subarray(0, 4), version);
  return version === 3 ? 4 + size : Math.max(4, size);
}

/** The size of a frame's header. */
export function frameHeaderLength(version: number): number {
  return version === 2 ? 6 : 10;
}

/** Reads the header that `bytes` starts with. `undefined` at padding or damage. */
export function parseFrameHeader(bytes: Uint8Array, version: number): FrameHeader | undefined {
  const idBytes = version === 2 ? 3 : 4;
  const id = String.fromCharCode(...bytes.subarray(0, idBytes));
  if (bytes.length < frameHeaderLength(version) || !/^[A-Z\d]{3}[A-Z\d \0]?$/.test(id)) return undefined;
  return { id, size: readSize(bytes.subarray(idBytes, 2 * idBytes), version), flags: version === 2 ? 0 : bytes[9]! };
}

/** The frame that is stored as these bytes after its header. `undefined` if it is compressed or encrypted. */
export function unwrapFrame({ id, flags }: FrameHeader, stored: Uint8Array, tag: TagLayout): Id3Frame | undefined {
  const { version } = tag;
  if (version < 4) return flags & 0xc0 ? undefined : { id, version, content: stored.subarray(flags & 0x20 ? 1 : 0) };
  if (flags & 0x0c) return undefined;
  // Version 2.4 unsynchronises frame by frame.
  const bytes = flags & 0x02 || tag.flags & UNSYNCHRONISED ? resynchronise(stored) : stored;
  return { id, version, content: bytes.subarray((flags & 0x40 ? 1 : 0) + (flags & 0x01 ? 4 : 0)) };
}

/** Version 2.4 has syncsafe sizes, but some taggers write plain ones there too. */
function readSize(bytes: Uint8Array, version: number): number {
  return (version === 4 ? readSyncsafe(bytes) : undefined) ?? bytes.reduce((value, byte) => value * 256 + byte, 0);
}
