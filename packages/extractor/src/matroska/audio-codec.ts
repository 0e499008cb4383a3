import type { Format } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import { parseAacConfig } from '../codecs/aac';
import { buildFlacDescription, flacPacketFrames, parseFlacStreamInfo } from '../codecs/flac';
import { OPUS_PRE_ROLL_US, OPUS_SAMPLE_RATE, opusPacketFrames, parseOpusHead } from '../codecs/opus';
import { parseVorbisIdentification, splitVorbisDescription } from '../codecs/vorbis';
import { VorbisPacketCounter } from '../codecs/vorbis-packet-counter';
import { malformed } from '../io/malformed';

/** Tells how many frames each packet of a track takes up. */
export interface PacketCounter {
  next(packet: Uint8Array): number | undefined;
  /** The nearest frame at which the next packet can begin. If absent, packets are taken to be as long as the first. */
  nearestStart?(frame: number): number;
  /** Present if a packet's length depends on the packet before. Says that the next does not follow the last. */
  reset?(): void;
}

/** What an audio track's codec means for its format and its timing. */
export interface AudioCodec {
  readonly format: Pick<Format, 'codec' | 'description' | 'channelCount' | 'bitrate'> & { readonly sampleRate: number };
  readonly counter?: PacketCounter;
  /** How much of the start only primes the decoder. */
  readonly delayUs: number;
  /** How long before a position decoding must start for the sound there to be right. */
  readonly preRollUs: number;
}

interface AudioSettings {
  readonly sampleRate: number;
  readonly outputSampleRate: number | undefined;
  readonly channelCount: number;
  readonly bitDepth: number;
  readonly codecDelayUs: number;
}

type CodecFacts = Omit<Partial<AudioCodec>, 'format'> & { readonly format: Partial<AudioCodec['format']> };

const MAX_SAMPLE_RATE: number = 2 ** 24;
const MAX_PRE_ROLL_US: number = 1_000_000;
/** The shortest Opus packet. Every other is a multiple of it. */
const OPUS_STEP_FRAMES: number = 120;
const AAC_RATES: readonly number[] = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
const AAC_PROFILES: readonly string[] = ['MAIN', 'LC', 'SSR', 'LTP'];
/** Codecs that are only named. Any other keeps its Matroska id. */
const NAMES: ReadonlyMap<string, string> = new Map([
  ['A_DTS', 'dtsc'],
  ['A_DTS/EXPRESS', 'dtse'],
  ['A_DTS/LOSSLESS', 'dtsl'],
  ['A_TRUEHD', 'mlpa'],
  ['A_ALAC', 'alac'],
]);

/** Reads the audio side of a TrackEntry. Throws `container-malformed` if its setup data is damaged. */
export function readAudioCodec(entry: MasterElement, codecId: string, codecPrivate: Uint8Array): AudioCodec {
  const audio = entry.master(Id.Audio);
  const settings: AudioSettings = {
    sampleRate: Math.round(audio?.float(Id.SamplingFrequency) ?? 8000),
    outputSampleRate: Math.round(audio?.float(Id.OutputSamplingFrequency) ?? 0) || undefined,
    channelCount: audio?.uint(Id.Channels) ?? 1,
    bitDepth: audio?.uint(Id.BitDepth) ?? 16,
    codecDelayUs: (entry.uint(Id.CodecDelay) ?? 0) / 1000,
  };
  const facts = readFacts(codecId, codecPrivate, settings);
  const format = {
    codec: NAMES.get(codecId) ?? codecId,
    sampleRate: settings.outputSampleRate ?? settings.sampleRate,
    channelCount: settings.channelCount,
    ...facts.format,
  };
  if (!(format.sampleRate > 0 && format.sampleRate <= MAX_SAMPLE_RATE)) throw malformed('it has no valid sample rate');
  const preRollUs = Math.max(facts.preRollUs ?? 0, (entry.uint(Id.SeekPreRoll) ?? 0) / 1000);
  return { delayUs: settings.codecDelayUs, ...facts, format, preRollUs: Math.min(preRollUs, MAX_PRE_ROLL_US) };
}

function readFacts(codecId: string, codecPrivate: Uint8Array, settings: AudioSettings): CodecFacts {
  if (codecId.startsWith('A_AAC')) return aac(codecPrivate.length > 0 ? codecPrivate : aacConfig(codecId, settings));
  if (codecId.startsWith('A_PCM/')) return pcm(codecId, settings);
  if (codecId.startsWith('A_AC3')) return overlapped('ac-3', settings, () => 1536, 2 * 1536);
  switch (codecId) {
    case 'A_OPUS':
      return opus(codecPrivate, settings);
    case 'A_VORBIS':
      return vorbis(codecPrivate, settings);
    case 'A_FLAC':
      return flac(codecPrivate);
    case 'A_MPEG/L3':
      // A frame's data can start 511 bytes back, which is six frames at the lowest bitrate.
      return overlapped('mp3', settings, mpegAudioFrames, 8 * 1152);
    case 'A_MPEG/L2':
      return overlapped('mp2', settings, mpegAudioFrames, 2 * 1152);
    case 'A_EAC3':
      return overlapped('ec-3', settings, eac3Frames, 2 * 1536);
    default:
      return { format: {} };
  }
}

function opus(description: Uint8Array, { codecDelayUs }: AudioSettings): CodecFacts {
  const { channelCount, preSkipFrames } = parseOpusHead(description);
  return {
    format: { codec: 'opus', description, channelCount, sampleRate: OPUS_SAMPLE_RATE },
    counter: {
      next: opusPacketFrames,
      nearestStart: (frame) => Math.round(frame / OPUS_STEP_FRAMES) * OPUS_STEP_FRAMES,
    },
    // CodecDelay restates the pre-skip, so they do not add up. The pre-skip is the one that decoders obey.
    delayUs: framesToUs(preSkipFrames, OPUS_SAMPLE_RATE) || codecDelayUs,
    preRollUs: OPUS_PRE_ROLL_US,
  };
}

function vorbis(description: Uint8Array, { codecDelayUs }: AudioSettings): CodecFacts {
  const headers = splitVorbisDescription(description);
  const { shortBlockFrames, longBlockFrames, ...stream } = parseVorbisIdentification(headers.identification);
  return {
    format: { codec: 'vorbis', description, ...stream },
    counter: new VorbisPacketCounter(headers),
    // The first packet has a place on the timeline but decodes to nothing, whether or not the muxer says so.
    delayUs: codecDelayUs || framesToUs(shortBlockFrames / 2, stream.sampleRate),
    preRollUs: framesToUs(2 * longBlockFrames, stream.sampleRate),
  };
}

function flac(metadata: Uint8Array): CodecFacts {
  const { sampleRate, channelCount } = parseFlacStreamInfo(metadata);
  return {
    format: { codec: 'flac', description: buildFlacDescription(metadata), sampleRate, channelCount },
    counter: { next: flacPacketFrames },
  };
}

function aac(description: Uint8Array): CodecFacts {
  const { framesPerPacket, ...config } = parseAacConfig(description);
  return {
    format: { ...config, description },
    counter: { next: () => framesPerPacket },
    preRollUs: framesToUs(2 * (framesPerPacket ?? 2048), config.sampleRate),
  };
}

/** Old files name the profile in the codec id, as in `A_AAC/MPEG4/LC/SBR`, and store no AudioSpecificConfig. */
function aacConfig(codecId: string, { sampleRate, outputSampleRate, channelCount }: AudioSettings): Uint8Array {
  const binary = (value: number, width: number): string => value.toString(2).padStart(width, '0').slice(-width);
  const rate = (hz: number): string =>
    AAC_RATES.includes(hz) ? binary(AAC_RATES.indexOf(hz), 4) : `1111${binary(hz, 24)}`;
  const [, , profile = 'LC', extension] = codecId.split('/');
  const objectType = binary(AAC_PROFILES.indexOf(profile) + 1 || 2, 5);
  const core = rate(sampleRate) + binary(channelCount === 8 ? 7 : channelCount, 4);
  const start =
    extension === 'SBR'
      ? binary(5, 5) + core + rate(outputSampleRate ?? 2 * sampleRate) + objectType
      : objectType + core;
  return Uint8Array.from(`${start}000`.match(/.{1,8}/g)!, (byte) => parseInt(byte.padEnd(8, '0'), 2));
}

function pcm(codecId: string, { bitDepth, channelCount }: AudioSettings): CodecFacts {
  const kind = codecId === 'A_PCM/FLOAT/IEEE' ? 'f' : bitDepth === 8 ? 'u' : 's';
  const order = codecId === 'A_PCM/INT/BIG' && bitDepth > 8 ? 'be' : '';
  const frameBytes = Math.max(1, channelCount * Math.ceil(bitDepth / 8));
  return {
    format: { codec: `pcm-${kind}${bitDepth}${order}` },
    counter: { next: (packet) => Math.floor(packet.length / frameBytes) },
  };
}

function overlapped(
  codec: string,
  settings: AudioSettings,
  next: PacketCounter['next'],
  preRollFrames: number,
): CodecFacts {
  return { format: { codec }, counter: { next }, preRollUs: framesToUs(preRollFrames, settings.sampleRate) };
}

function mpegAudioFrames(packet: Uint8Array): number | undefined {
  const versionAndLayer = packet[1];
  if (packet[0] !== 0xff || versionAndLayer === undefined) return undefined;
  const isMpeg1 = (versionAndLayer & 0x18) === 0x18;
  return [undefined, isMpeg1 ? 1152 : 576, 1152, 384][(versionAndLayer >> 1) & 3];
}

function eac3Frames(packet: Uint8Array): number | undefined {
  const codes = packet[4];
  if (codes === undefined) return undefined;
  // A block may group several shorter sync frames, so only a full-length one tells the block's length.
  return codes >> 6 === 3 || ((codes >> 4) & 3) === 3 ? 1536 : undefined;
}

function framesToUs(frames: number, sampleRate: number): number {
  return (frames * 1e6) / sampleRate;
}
