import type { Format } from '@exoweb/common';
import { parseAacConfig } from '../codecs/aac';
import { describeAc3, readAc3Header } from '../codecs/ac3';
import { parseAv1Config } from '../codecs/av1';
import { parseAvcConfig } from '../codecs/avc';
import { buildFlacDescription, flacPacketFrames, parseFlacStreamInfo } from '../codecs/flac';
import { parseHevcConfig } from '../codecs/hevc';
import { readMpegAudioHeader } from '../codecs/mpeg-audio';
import { OPUS_SAMPLE_RATE, opusPacketFrames, parseOpusHead } from '../codecs/opus';
import { parseVp9Config } from '../codecs/vp9';
import type { Packet } from './packet';
import type { Stated } from './script-data';

/** How a track's packets are coded. */
export interface Codec {
  readonly format: Format;
  /** How many of the first decoded audio frames only prime the decoder. */
  readonly delayFrames?: number;
  /** How many audio frames a sample decodes to. */
  readonly countFrames?: (data: Uint8Array) => number | undefined;
}

const CONFIGURED: readonly string[] = ['avc1', 'hvc1', 'av01', 'vp09', 'mp4a', 'Opus', 'fLaC'];
const PCM_BYTES: ReadonlyMap<string, number> = new Map([
  ['pcm-u8', 1],
  ['pcm-s16', 2],
  ['alaw', 1],
  ['ulaw', 1],
]);

/** Whether the codec is described by a sequence header, and not by each packet. */
export function needsConfig({ codecId }: Packet): boolean {
  return CONFIGURED.includes(codecId);
}

/** Reads a sequence header. Throws `container-malformed` if it is damaged. */
export function readConfig({ codecId, data }: Packet, stated: Stated): Codec {
  // A copy, as a view would keep all that arrived with it.
  const description = new Uint8Array(data);
  const video = describePicture(stated);
  switch (codecId) {
    case 'avc1':
      return { format: { ...video, ...parseAvcConfig(data), description } };
    case 'hvc1':
      return { format: { ...video, ...parseHevcConfig(data), description } };
    case 'av01':
      // An AV1 decoder sets itself up from the sequence header in each keyframe.
      return { format: { ...video, ...(data.length > 0 ? parseAv1Config(data) : { codec: 'av01.0.08M.08' }) } };
    case 'vp09': {
      // Muxers differ on whether the record has the version and flags of its MP4 box.
      const record = data.length === 8 ? Uint8Array.of(1, 0, 0, 0, ...data) : data;
      return { format: { ...video, ...parseVp9Config(record, video) } };
    }
    case 'mp4a': {
      const { framesPerPacket, ...config } = parseAacConfig(data);
      return { format: { type: 'audio', channelCount: 2, ...config, description }, countFrames: () => framesPerPacket };
    }
    case 'Opus': {
      const head = data.length > 0 ? parseOpusHead(data) : undefined;
      const sound = { sampleRate: OPUS_SAMPLE_RATE, channelCount: head?.channelCount ?? 2 };
      const format: Format = { type: 'audio', codec: 'opus', ...sound, ...(head && { description }) };
      return { format, delayFrames: head?.preSkipFrames ?? 0, countFrames: opusPacketFrames };
    }
    default: {
      const flac = data.length === 34 ? Uint8Array.of(0x80, 0, 0, 34, ...data) : data;
      const { sampleRate, channelCount } = parseFlacStreamInfo(flac);
      const sound = { sampleRate, channelCount, description: buildFlacDescription(flac) };
      return { format: { type: 'audio', codec: 'flac', ...sound }, countFrames: flacPacketFrames };
    }
  }
}

/** The codec of a packet that needs no sequence header, or `undefined` if it is damaged. */
export function describePacket({ type, codecId, sound, data }: Packet, stated: Stated): Codec | undefined {
  if (type === 'video') return { format: { ...describePicture(stated), codec: codecId } };
  if (codecId === '.mp3') {
    // The tag's own fields cannot say 48 or 32 kHz.
    const header = readMpegAudioHeader(data);
    if (!header) return undefined;
    const { sampleRate, channelCount, sampleCount } = header;
    return { format: { type, codec: 'mp3', sampleRate, channelCount }, countFrames: () => sampleCount };
  }
  if (codecId === 'ac-3' || codecId === 'ec-3') {
    const format = describeAc3(data);
    return format && { format, countFrames: (frame) => readAc3Header(frame)?.sampleCount };
  }
  const frameBytes = (PCM_BYTES.get(codecId) ?? 0) * (sound?.channelCount ?? 0);
  const format = { type, codec: codecId, ...sound };
  return frameBytes > 0 ? { format, countFrames: ({ length }) => Math.floor(length / frameBytes) } : { format };
}

/** The samples in a packet. Flash encoders put several MP3 frames in one. */
export function splitPacket({ codecId, data }: Packet): Uint8Array[] {
  const samples: Uint8Array[] = [];
  for (
    let header;
    codecId === '.mp3' && (header = readMpegAudioHeader(data));
    data = data.subarray(header.byteLength)
  ) {
    if (!readMpegAudioHeader(data, header.byteLength)) break;
    samples.push(data.subarray(0, header.byteLength));
  }
  return [...samples, data];
}

function describePicture({ width, height, frameRate }: Stated): Omit<Format, 'codec'> {
  const size = width && height ? { width: Math.ceil(width), height: Math.ceil(height) } : {};
  return { type: 'video', ...size, ...(frameRate && { frameRate }) };
}
