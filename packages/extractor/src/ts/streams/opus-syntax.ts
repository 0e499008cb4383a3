import type { Format } from '@exoweb/common';
import { buildOpusHead, OPUS_SAMPLE_RATE, opusPacketFrames } from '../../codecs/opus';
import { ByteReader } from '../../io/byte-reader';
import { malformed } from '../../io/malformed';
import type { AudioPacket, AudioSyntax } from './audio-syntax';

const HAS_START_TRIM: number = 0x10;
const HAS_END_TRIM: number = 0x08;
const HAS_EXTENSION: number = 0x04;
/** 120 ms of eight streams at the highest bitrate is less. */
const MAX_PACKET_BYTES: number = 64 * 1024;

/** By `channel_config_code`: the stream count, the coupled stream count and the channel mapping. */
const MAPPING_TABLES: Readonly<Record<number, readonly number[]>> = {
  0: [1, 1, 0, 1],
  3: [2, 1, 0, 2, 1],
  4: [2, 2, 0, 1, 2, 3],
  5: [3, 2, 0, 4, 1, 2, 3],
  6: [4, 2, 0, 4, 1, 2, 3, 5],
  7: [4, 3, 0, 4, 1, 2, 3, 5, 6],
  8: [5, 3, 0, 6, 1, 2, 3, 4, 5, 7],
  0x80: [2, 0, 0, 1],
};

/** Opus packets, each after a control header that has its size and trims. */
export function opusSyntax(channelCode: number = 2): AudioSyntax {
  const format = describeOpus(channelCode);
  return {
    syncByte: 0x7f,
    measure(bytes: Uint8Array, offset: number): number | undefined {
      const flags = bytes[offset + 1];
      if (flags === undefined) return undefined;
      if (bytes[offset] !== 0x7f || flags < 0xe0) return 0;
      let [at, size] = [offset + 2, 0];
      for (let byte = 0xff; byte === 0xff; size += byte) {
        if (size > MAX_PACKET_BYTES) return 0;
        if (at >= bytes.length) return undefined;
        byte = bytes[at++]!;
      }
      at += (flags & HAS_START_TRIM ? 2 : 0) + (flags & HAS_END_TRIM ? 2 : 0);
      if (!(flags & HAS_EXTENSION)) return at + size - offset;
      return at < bytes.length ? at + 1 + bytes[at]! + size - offset : undefined;
    },
    read(frame: Uint8Array): AudioPacket[] {
      const reader = new ByteReader(frame, 'an Opus control header');
      const flags = reader.uint16();
      while (reader.uint8() === 0xff);
      const startTrim = flags & HAS_START_TRIM ? reader.uint16() & 0x1fff : 0;
      const endTrim = flags & HAS_END_TRIM ? reader.uint16() & 0x1fff : 0;
      if (flags & HAS_EXTENSION) reader.skip(reader.uint8());
      const data = reader.bytes();
      const frameCount = opusPacketFrames(data);
      if (frameCount === undefined) throw malformed('an Opus packet is not valid');
      const trimStartFrames = Math.min(startTrim, frameCount);
      return [{ data, format, frameCount, trimStartFrames, trimEndFrames: Math.min(endTrim, frameCount) }];
    },
  };
}

function describeOpus(channelCode: number): Format {
  const table = MAPPING_TABLES[channelCode];
  const channelCount = table ? table.length - 2 : channelCode;
  const isDualMono = channelCode === 0 || channelCode === 0x80;
  const description = buildOpusHead({
    channelCount,
    // Priming is told by sample times.
    preSkipFrames: 0,
    inputSampleRate: OPUS_SAMPLE_RATE,
    outputGain: 0,
    mappingFamily: isDualMono ? 255 : table ? 1 : 0,
    mappingTable: table && Uint8Array.from(table),
  });
  return { type: 'audio', codec: 'opus', sampleRate: OPUS_SAMPLE_RATE, channelCount, description };
}
