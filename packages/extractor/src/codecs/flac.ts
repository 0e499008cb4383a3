import { PlaybackError } from '@exoweb/common';

/** The STREAMINFO metadata block of RFC 9639, section 8.2. */
export interface FlacStreamInfo {
  readonly minBlockFrames: number;
  readonly maxBlockFrames: number;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bitsPerSample: number;
  /** Absent if the encoder did not know the length. */
  readonly totalFrames?: number;
}

const MARKER: readonly number[] = [0x66, 0x4c, 0x61, 0x43];
const BLOCK_HEADER_BYTES: number = 4;
const STREAM_INFO_BYTES: number = 34;
const LAST_BLOCK_FLAG: number = 0x80;

/**
 * Reads STREAMINFO from metadata blocks, which may follow a `fLaC` marker. Throws `container-malformed` if they do not
 * start with it.
 */
export function parseFlacStreamInfo(metadata: Uint8Array): FlacStreamInfo {
  const body = streamInfoBody(metadata);
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const packed = view.getUint32(10);
  const totalFrames = (packed & 0xf) * 2 ** 32 + view.getUint32(14);
  return {
    minBlockFrames: view.getUint16(0),
    maxBlockFrames: view.getUint16(2),
    sampleRate: packed >>> 12,
    channelCount: ((packed >> 9) & 7) + 1,
    bitsPerSample: ((packed >> 4) & 0x1f) + 1,
    ...(totalFrames > 0 && { totalFrames }),
  };
}

/**
 * The WebCodecs description for metadata blocks, which may follow a `fLaC` marker: the marker and STREAMINFO alone, as
 * decoders need no more and the other blocks can hold large pictures. Throws as `parseFlacStreamInfo` does.
 */
export function buildFlacDescription(metadata: Uint8Array): Uint8Array {
  return Uint8Array.of(...MARKER, LAST_BLOCK_FLAG, 0, 0, STREAM_INFO_BYTES, ...streamInfoBody(metadata));
}

/** How many audio frames a FLAC frame decodes to, or `undefined` if it does not start with a frame header. */
export function flacPacketFrames(packet: Uint8Array): number | undefined {
  if (packet.length < 6 || packet[0] !== 0xff || (packet[1]! & 0xfe) !== 0xf8) return undefined;
  const code = packet[2]! >> 4;
  if (code === 0) return undefined;
  if (code === 1) return 192;
  if (code <= 5) return 144 << code;
  if (code >= 8) return 1 << code;
  // An uncommon size follows the frame number, whose leading one bits count its bytes as in UTF-8.
  const offset = 4 + Math.max(1, Math.clz32(~(packet[4]! << 24)));
  if (offset + (code - 5) > packet.length) return undefined;
  return (code === 6 ? packet[offset]! : (packet[offset]! << 8) | packet[offset + 1]!) + 1;
}

function streamInfoBody(metadata: Uint8Array): Uint8Array {
  const blockOffset = MARKER.every((byte, i) => metadata[i] === byte) ? MARKER.length : 0;
  const bodyOffset = blockOffset + BLOCK_HEADER_BYTES;
  if (metadata.length < bodyOffset + STREAM_INFO_BYTES || (metadata[blockOffset]! & ~LAST_BLOCK_FLAG) !== 0) {
    throw new PlaybackError('container-malformed', 'the FLAC setup data does not start with STREAMINFO');
  }
  return metadata.subarray(bodyOffset, bodyOffset + STREAM_INFO_BYTES);
}
