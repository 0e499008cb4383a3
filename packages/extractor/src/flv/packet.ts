import { PlaybackError } from '@exoweb/common';
import { ByteReader } from '../io/byte-reader';
import { unlessMalformed } from '../io/malformed';
import type { Tag } from './tag-reader';

/** The kinds of track. A file has at most one of each. */
export type MediaType = 'audio' | 'video';

/** What an audio or video tag carries, in either the legacy or the Enhanced form. */
export interface Packet {
  readonly type: MediaType;
  /** The codec's FourCC in Enhanced FLV, or else a name for it. */
  readonly codecId: string;
  /** Whether `data` is a sequence header, and not coded media. */
  readonly isConfig: boolean;
  readonly isKeyframe: boolean;
  /** From the decode time to the presentation time. */
  readonly offsetMs: number;
  /** What a legacy audio tag says of its sound. */
  readonly sound?: { readonly sampleRate: number; readonly channelCount: number };
  readonly data: Uint8Array;
}

const AUDIO_TAG: number = 8;
const VIDEO_TAG: number = 9;
const ENCRYPTED: number = 0x20;
const KEYFRAME: number = 1;
const COMMAND_FRAME: number = 5;
const SEQUENCE_START: number = 0;
const CODED_FRAMES: number = 1;
const CODED_FRAMES_WITHOUT_OFFSET: number = 3;
const MODIFIER: number = 7;
const MULTITRACK: Readonly<Record<MediaType, number>> = { audio: 5, video: 6 };
const ONE_TRACK: number = 0;
const MANY_CODECS: number = 2;
const ENHANCED_AUDIO: number = 9;

const SAMPLE_RATES: readonly number[] = [5512, 11_025, 22_050, 44_100];
/** By sound format, each with its rate if the tag's own field does not apply. */
const AUDIO_CODECS: Readonly<Record<number, readonly [string, number?]>> = {
  1: ['swf-adpcm'],
  2: ['.mp3'],
  4: ['nellymoser', 16_000],
  5: ['nellymoser', 8000],
  6: ['nellymoser'],
  7: ['alaw', 8000],
  8: ['ulaw', 8000],
  10: ['mp4a'],
  11: ['speex', 16_000],
  14: ['.mp3'],
};
/** 12 is not in the specification, but is how HEVC was carried before Enhanced FLV. */
const VIDEO_CODECS: Readonly<Record<number, string>> = {
  2: 'sorenson-spark',
  3: 'screen-video',
  4: 'vp6',
  5: 'vp6-alpha',
  6: 'screen-video-2',
  7: 'avc1',
  12: 'hvc1',
};

/** `undefined` for a tag with neither media nor a sequence header. Throws `container-unsupported` if it is encrypted. */
export function readPacket({ type, body }: Tag): Packet | undefined {
  if (type & ENCRYPTED) {
    throw new PlaybackError(
      'container-unsupported',
      'the FLV file is encrypted for Flash Player, and cannot be played',
    );
  }
  if (type !== AUDIO_TAG && type !== VIDEO_TAG) return undefined;
  const packet = unlessMalformed(() => (type === AUDIO_TAG ? readAudio : readVideo)(new ByteReader(body, 'a tag')));
  return packet && (packet.data.length > 0 || packet.isConfig) ? packet : undefined;
}

function readAudio(reader: ByteReader): Packet | undefined {
  const flags = reader.uint8();
  const id = flags >> 4;
  if (id === ENHANCED_AUDIO) return readEnhanced(reader, 'audio', flags & 0xf, true);
  const otherId = id === 0 || id === 3 ? (flags & 2 ? 'pcm-s16' : 'pcm-u8') : `flv-audio-${id}`;
  const [codecId, sampleRate = SAMPLE_RATES[(flags >> 2) & 3]!] = AUDIO_CODECS[id] ?? [otherId];
  const isConfig = codecId === 'mp4a' && reader.uint8() === SEQUENCE_START;
  const sound = { sampleRate, channelCount: 1 + (flags & 1) };
  return { type: 'audio', codecId, isConfig, isKeyframe: true, offsetMs: 0, sound, data: reader.bytes() };
}

function readVideo(reader: ByteReader): Packet | undefined {
  const flags = reader.uint8();
  const [frameType, id] = [(flags >> 4) & 7, flags & 0xf];
  const isKeyframe = frameType === KEYFRAME;
  if (frameType === COMMAND_FRAME) return undefined;
  if (flags & 0x80) return readEnhanced(reader, 'video', id, isKeyframe);
  const codecId = VIDEO_CODECS[id] ?? `flv-video-${id}`;
  const [kind, offsetMs] = hasOffsets(codecId) ? [reader.uint8(), readOffset(reader)] : [CODED_FRAMES, 0];
  if (kind !== SEQUENCE_START && kind !== CODED_FRAMES) return undefined;
  return { type: 'video', codecId, isConfig: kind === SEQUENCE_START, isKeyframe, offsetMs, data: reader.bytes() };
}

function readEnhanced(reader: ByteReader, type: MediaType, kind: number, isKeyframe: boolean): Packet | undefined {
  while (kind === MODIFIER) {
    const size = reader.uint8() + 1;
    kind = reader.skip(size === 256 ? reader.uint16() + 1 : size).uint8() & 0xf;
  }
  let codecId: string;
  if (kind === MULTITRACK[type]) {
    const flags = reader.uint8();
    const track = findDefaultTrack(reader, flags >> 4);
    if (!track) return undefined;
    [kind, codecId, reader] = [flags & 0xf, track.codecId, new ByteReader(track.body, 'a tag')];
  } else {
    codecId = reader.fourCc();
  }
  const isMedia = kind === CODED_FRAMES || (type === 'video' && kind === CODED_FRAMES_WITHOUT_OFFSET);
  if (!isMedia && kind !== SEQUENCE_START) return undefined;
  const offsetMs = kind === CODED_FRAMES && hasOffsets(codecId) ? readOffset(reader) : 0;
  return { type, codecId, isConfig: !isMedia, isKeyframe, offsetMs, data: reader.bytes() };
}

function findDefaultTrack(reader: ByteReader, layout: number): { codecId: string; body: Uint8Array } | undefined {
  const sharedId = layout === MANY_CODECS ? undefined : reader.fourCc();
  while (reader.bytesLeft > 0) {
    const codecId = sharedId ?? reader.fourCc();
    const trackId = reader.uint8();
    const body = layout === ONE_TRACK ? reader.bytes() : reader.bytes(reader.uint24());
    if (trackId === 0) return { codecId, body };
  }
  return undefined;
}

function hasOffsets(codecId: string): boolean {
  return codecId === 'avc1' || codecId === 'hvc1';
}

function readOffset(reader: ByteReader): number {
  return (reader.uint24() << 8) >> 8;
}
