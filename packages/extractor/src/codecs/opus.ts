import { PlaybackError } from '@exoweb/common';

/** Opus always decodes to this rate, and counts pre-skip and packet durations in it. */
export const OPUS_SAMPLE_RATE: number = 48_000;

/** How much audio an Opus decoder needs before its output is right again after a seek (RFC 7845, section 4.6). */
export const OPUS_PRE_ROLL_US: number = 80_000;

/** The identification header of RFC 7845, section 5.1. Its bytes are the WebCodecs description. */
export interface OpusHead {
  readonly channelCount: number;
  /** How many of the first decoded frames only prime the decoder. */
  readonly preSkipFrames: number;
  /** The rate of the encoder's input. It has no effect on decoding. */
  readonly inputSampleRate: number;
  /** Gain to apply, in 256ths of a decibel. */
  readonly outputGain: number;
  readonly mappingFamily: number;
  /** The stream count, the coupled stream count and then the channel mapping. Absent in family 0. */
  readonly mappingTable?: Uint8Array;
}

const MAGIC: readonly number[] = [0x4f, 0x70, 0x75, 0x73, 0x48, 0x65, 0x61, 0x64];
const FIXED_BYTES: number = 19;
const MAX_PACKET_FRAMES: number = 5760;

/** Reads an OpusHead. Throws `container-malformed` if `bytes` is not one. */
export function parseOpusHead(bytes: Uint8Array): OpusHead {
  if (bytes.length < FIXED_BYTES || MAGIC.some((byte, i) => bytes[i] !== byte)) {
    throw new PlaybackError('container-malformed', 'the Opus setup data is not an OpusHead');
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const mappingFamily = view.getUint8(18);
  return {
    channelCount: view.getUint8(9),
    preSkipFrames: view.getUint16(10, true),
    inputSampleRate: view.getUint32(12, true),
    outputGain: view.getInt16(16, true),
    mappingFamily,
    ...(mappingFamily !== 0 && { mappingTable: bytes.subarray(FIXED_BYTES) }),
  };
}

/** Writes an OpusHead, for containers that store its fields in another layout or not at all. */
export function buildOpusHead(head: OpusHead): Uint8Array {
  const table = (head.mappingFamily === 0 ? undefined : head.mappingTable) ?? [];
  const bytes = new Uint8Array(FIXED_BYTES + table.length);
  const view = new DataView(bytes.buffer);
  bytes.set([...MAGIC, 1, head.channelCount]);
  view.setUint16(10, head.preSkipFrames, true);
  view.setUint32(12, head.inputSampleRate, true);
  view.setInt16(16, head.outputGain, true);
  view.setUint8(18, head.mappingFamily);
  bytes.set(table, FIXED_BYTES);
  return bytes;
}

/** How many frames at 48 kHz a packet decodes to (RFC 6716, section 3.1), or `undefined` if it is not valid. */
export function opusPacketFrames(packet: Uint8Array): number | undefined {
  const toc = packet[0];
  if (toc === undefined) return undefined;
  const code = toc & 3;
  const count = code === 0 ? 1 : code === 3 ? (packet[1] ?? 0) & 0x3f : 2;
  const frames = count * framesOfConfiguration(toc >> 3);
  return frames > 0 && frames <= MAX_PACKET_FRAMES ? frames : undefined;
}

function framesOfConfiguration(configuration: number): number {
  const step = configuration & 3;
  if (configuration >= 16) return 120 << step; // CELT: 2.5, 5, 10 or 20 ms.
  if (configuration >= 12) return 480 << (step & 1); // Hybrid: 10 or 20 ms.
  return step === 3 ? 2880 : 480 << step; // SILK: 10, 20, 40 or 60 ms.
}
