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
const MODE_BITS: number = 41;
const MODE_COUNT_BITS: number = 6;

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

/** Tells how many frames each packet of a stream stands for, which depends on the packet before it. */
export class VorbisPacketCounter {
  readonly #blockFramesByMode: readonly number[];
  readonly #modeMask: number;
  readonly #shortBlockFrames: number;
  #previousBlockFrames: number | undefined;

  /** Throws as `parseVorbisIdentification` does. */
  constructor({ identification, setup }: VorbisHeaders) {
    const { shortBlockFrames, longBlockFrames } = parseVorbisIdentification(identification);
    this.#blockFramesByMode = readLongBlockFlags(setup).map((isLong) => (isLong ? longBlockFrames : shortBlockFrames));
    this.#shortBlockFrames = shortBlockFrames;
    this.#modeMask = 2 ** (32 - Math.clz32(this.#blockFramesByMode.length - 1)) - 1;
  }

  /**
   * How many frames the next packet takes up, or `undefined` if it is not audio. The first packet after a reset only
   * primes a decoder. It is counted as if the one before were like it, which is right at the start of a stream.
   */
  next(packet: Uint8Array): number | undefined {
    const first = packet[0];
    if (first === undefined || first & 1) return undefined;
    const blockFrames = this.#blockFramesByMode[(first >> 1) & this.#modeMask];
    if (blockFrames === undefined) return undefined;
    const previous = this.#previousBlockFrames ?? blockFrames;
    this.#previousBlockFrames = blockFrames;
    return (previous + blockFrames) / 4;
  }

  /** The nearest count of frames from the start of the stream at which the next packet can begin. */
  nearestStart(frame: number): number {
    // Packets meet at the centres of blocks. Those are half a short block apart, and a quarter out after a long one.
    const step = this.#shortBlockFrames / 2;
    const phase = (this.#previousBlockFrames ?? 0) > this.#shortBlockFrames ? step / 2 : 0;
    return phase + Math.round((frame - phase) / step) * step;
  }

  /** Says that the next packet does not follow the last. */
  reset(): void {
    this.#previousBlockFrames = undefined;
  }
}

function lace(size: number): Uint8Array {
  const bytes = new Uint8Array(Math.floor(size / 255) + 1).fill(255);
  bytes[bytes.length - 1] = size % 255;
  return bytes;
}

// The modes end the setup header, and each has 32 bits that must be zero. Reading them backwards from the framing bit
// spares a parse of all the codebooks, floors and residues in front of them.
function readLongBlockFlags(setup: Uint8Array): boolean[] {
  const bitsAt = (position: number, count: number): number => {
    let value = 0;
    for (let bit = position + count - 1; bit >= position; bit--)
      value = value * 2 + ((setup[bit >> 3]! >> (bit & 7)) & 1);
    return value;
  };
  const lastByte = setup.findLastIndex((byte) => byte !== 0);
  const framingBit = lastByte * 8 + 31 - Math.clz32(setup[lastByte] ?? 0);
  const flags: boolean[] = [];
  let modeCount = 0;
  for (let mode = framingBit - MODE_BITS; mode >= MODE_COUNT_BITS && flags.length < 64; mode -= MODE_BITS) {
    if (bitsAt(mode + 1, 32) !== 0 || bitsAt(mode + 33, 8) > 63) break;
    flags.push(bitsAt(mode, 1) === 1);
    if (bitsAt(mode - MODE_COUNT_BITS, MODE_COUNT_BITS) + 1 === flags.length) modeCount = flags.length;
  }
  return flags.slice(0, modeCount).reverse();
}
