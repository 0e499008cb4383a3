import { PlaybackError } from '@exoweb/common';

/** The three packets that open a Vorbis stream. */
export interface VorbisHeaders {
  readonly identification: Uint8Array;
  readonly comment: Uint8Array;
  readonly setup: Uint8Array;
}

/** The identification header of the Vorbis I specification, section 4.2.2. */
export interface VorbisIdentification {
  readonly channelCount: number;
  readonly sampleRate: number;
  /** The nominal bits a second, if the encoder gave it. */
  readonly bitrate?: number;
  readonly shortBlockFrames: number;
  readonly longBlockFrames: number;
}

const IDENTIFICATION_START: readonly number[] = [1, 0x76, 0x6f, 0x72, 0x62, 0x69, 0x73];
const IDENTIFICATION_BYTES: number = 30;

/** Joins the headers with Xiph lacing, which is the WebCodecs description and Matroska's CodecPrivate. */
export function buildVorbisDescription({ identification, comment, setup }: VorbisHeaders): Uint8Array {
  const parts = [[2], lace(identification.length), lace(comment.length), identification, comment, setup];
  const description = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    description.set(part, offset);
    offset += part.length;
  }
  return description;
}

/** Undoes `buildVorbisDescription`, with views of its input. Throws `container-malformed` if the lacing is wrong. */
export function splitVorbisDescription(description: Uint8Array): VorbisHeaders {
  let offset = 1;
  const readSize = (): number => {
    let size = 0;
    for (; description[offset] === 255; offset++) size += 255;
    return size + (description[offset++] ?? 0);
  };
  const identificationSize = readSize();
  const commentSize = readSize();
  const commentOffset = offset + identificationSize;
  const setupOffset = commentOffset + commentSize;
  if (description[0] !== 2 || setupOffset >= description.length) {
    throw new PlaybackError('container-malformed', 'the Vorbis setup data does not hold three headers');
  }
  return {
    identification: description.subarray(offset, commentOffset),
    comment: description.subarray(commentOffset, setupOffset),
    setup: description.subarray(setupOffset),
  };
}

/** Reads the identification header. Throws `container-malformed` if `header` is not one. */
export function parseVorbisIdentification(header: Uint8Array): VorbisIdentification {
  if (header.length < IDENTIFICATION_BYTES || IDENTIFICATION_START.some((byte, i) => header[i] !== byte)) {
    throw new PlaybackError('container-malformed', 'the Vorbis setup data has no identification header');
  }
  const view = new DataView(header.buffer, header.byteOffset, header.length);
  const bitrate = view.getInt32(20, true);
  const exponents = view.getUint8(28);
  return {
    channelCount: view.getUint8(11),
    sampleRate: view.getUint32(12, true),
    ...(bitrate > 0 && { bitrate }),
    shortBlockFrames: 1 << (exponents & 0xf),
    longBlockFrames: 1 << (exponents >> 4),
  };
}

function lace(size: number): Uint8Array {
  const bytes = new Uint8Array(Math.floor(size / 255) + 1).fill(255);
  bytes[bytes.length - 1] = size % 255;
  return bytes;
}
