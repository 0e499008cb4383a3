import type { Format, TrackType } from '@exoweb/common';
import { hasMagic } from '../io/magic';

/** One descriptor of a program map. */
export interface Descriptor {
  readonly tag: number;
  readonly body: Uint8Array;
}

/** What a program map lists for one stream. */
export interface StreamListing {
  readonly pid: number;
  readonly streamType: number;
  readonly descriptors: readonly Descriptor[];
  readonly programDescriptors: readonly Descriptor[];
}

/** The ways of packing frames that can be read. */
export type Framing = 'h264' | 'hevc' | 'adts' | 'latm' | 'mpeg-audio' | 'ac3' | 'opus' | 'id3' | 'scte35';

/** A stream of a known kind. */
export interface StreamEntry {
  readonly pid: number;
  /** Absent for sound or picture that is only named. */
  readonly framing?: Framing;
  /** What the program map tells. The frames of sound and picture tell the rest, and the true codec. */
  readonly format: Format;
  /** For Opus, the `channel_config_code`. */
  readonly channelCode?: number;
}

type Kind = readonly [type: TrackType, codec: string, framing?: Framing];

const H264: Kind = ['video', 'avc1', 'h264'];
const HEVC: Kind = ['video', 'hev1', 'hevc'];
const ADTS: Kind = ['audio', 'mp4a', 'adts'];
const MPEG_AUDIO: Kind = ['audio', 'mp3', 'mpeg-audio'];
const AC3: Kind = ['audio', 'ac-3', 'ac3'];
const EAC3: Kind = ['audio', 'ec-3', 'ac3'];
const ID3: Kind = ['metadata', 'id3', 'id3'];
const DTS: Kind = ['audio', 'DTS'];
const DTS_HD: Kind = ['audio', 'DTS-HD'];
const AC4: Kind = ['audio', 'AC-4'];
const VC1: Kind = ['video', 'VC-1'];

// ISO/IEC 13818-1, ATSC A/52 and SCTE 35.
const BY_STREAM_TYPE: Readonly<Record<number, Kind>> = {
  0x01: ['video', 'MPEG-1 video'],
  0x02: ['video', 'MPEG-2 video'],
  0x03: MPEG_AUDIO,
  0x04: MPEG_AUDIO,
  0x0f: ADTS,
  0x10: ['video', 'MPEG-4 Visual'],
  0x11: ['audio', 'mp4a', 'latm'],
  0x1b: H264,
  0x1c: ['audio', 'MPEG-4 audio without framing'],
  0x21: ['video', 'JPEG 2000'],
  0x24: HEVC,
  0x2d: ['audio', 'MPEG-H'],
  0x33: ['video', 'VVC'],
  0x42: ['video', 'AVS'],
  0x81: AC3,
  0x82: DTS,
  0x86: ['metadata', 'scte35', 'scte35'],
  0x87: EAC3,
  0x88: DTS_HD,
  0x8a: DTS,
  0xd1: ['video', 'Dirac'],
  0xea: VC1,
};
/** Blu-ray gives the private types meanings of its own. */
const BLU_RAY: Readonly<Record<number, Kind>> = {
  0x80: ['audio', 'Blu-ray LPCM'],
  0x83: ['audio', 'TrueHD'],
  0x84: EAC3,
  0x85: DTS_HD,
  0x86: DTS_HD,
  0xa1: EAC3,
  0xa2: DTS_HD,
};
/** Sample encryption leaves every header in the clear, so these are framed like their plain kinds. */
const SAMPLE_AES: Readonly<Record<number, Kind>> = { 0xc1: AC3, 0xc2: EAC3, 0xcf: ADTS, 0xdb: H264 };
const BY_REGISTRATION: Readonly<Record<string, Kind>> = {
  'AC-3': AC3,
  'AC-4': AC4,
  AV01: ['video', 'AV1 in MPEG-TS'],
  BSSD: ['audio', 'SMPTE 302M'],
  DTS1: DTS,
  DTS2: DTS,
  DTS3: DTS,
  EAC3: EAC3,
  HEVC: HEVC,
  'ID3 ': ID3,
  Opus: ['audio', 'opus', 'opus'],
  'VC-1': VC1,
};
/** DVB (ETSI EN 300 468) names the codec of a private stream by the tag of a descriptor. */
const BY_DESCRIPTOR: Readonly<Record<number, Kind>> = { 0x6a: AC3, 0x7a: EAC3, 0x7b: DTS };
const BY_EXTENSION: Readonly<Record<number, Kind>> = { 0x0e: DTS_HD, 0x15: AC4, 0x21: ['audio', 'DTS-UHD'] };
/** By `audio_type`. */
const ROLES: Readonly<Record<number, string>> = {
  1: 'alternate',
  2: 'enhanced-audio-intelligibility',
  3: 'description',
};

const PRIVATE_PES: number = 0x06;
const METADATA_PES: number = 0x15;
const FIRST_USER_TYPE: number = 0x80;
const REGISTRATION: number = 0x05;
const LANGUAGE: number = 0x0a;
const METADATA: number = 0x26;
const EXTENSION: number = 0x7f;
const OPUS_EXTENSION: number = 0x80;

/** What a stream is. `undefined` for one that is neither sound, picture nor metadata that can be read. */
export function describeStream(listing: StreamListing): StreamEntry | undefined {
  const kind = kindOf(listing);
  if (!kind) return undefined;
  const { pid, streamType, descriptors } = listing;
  const [type, codec, framing] = kind;
  const spoken = bodyOf(descriptors, LANGUAGE);
  const language = textOf(spoken?.subarray(0, 3)).toLowerCase();
  const role = type === 'audio' ? ROLES[spoken?.[3] ?? 0] : undefined;
  const format: Format = {
    type,
    codec,
    id: String(pid),
    ...(/^[a-z]{3}$/.test(language) && language !== 'und' && { language }),
    ...(role && { roles: [role] }),
    ...(SAMPLE_AES[streamType] && { protection: { scheme: 'sample-aes' } }),
  };
  const channelCode = descriptors.find(({ tag, body }) => tag === EXTENSION && body[0] === OPUS_EXTENSION)?.body[1];
  // Higher codes bring a channel mapping of their own.
  if (framing === 'opus' && (channelCode ?? 0) > 8 && channelCode !== 0x80) {
    return { pid, format: { ...format, codec: 'Opus with a custom channel layout' } };
  }
  return { pid, framing, format, channelCode };
}

/** Whether the stream is sound or picture that can be read. */
export function isPlayable({ framing, format }: StreamEntry): boolean {
  return framing !== undefined && format.type !== 'metadata';
}

function kindOf({ streamType, descriptors, programDescriptors }: StreamListing): Kind | undefined {
  const registered = BY_REGISTRATION[textOf(bodyOf(descriptors, REGISTRATION))];
  if (streamType === METADATA_PES) {
    const format = bodyOf(descriptors, METADATA);
    // The format's name follows the application's, which is optional.
    const isId3 = format ? hasMagic(format, 'ID3 ', 3) || hasMagic(format, 'ID3 ', 7) : true;
    return isId3 ? ID3 : undefined;
  }
  const isBluRay = textOf(bodyOf(programDescriptors, REGISTRATION)) === 'HDMV';
  const kind = (isBluRay ? BLU_RAY[streamType] : undefined) ?? BY_STREAM_TYPE[streamType] ?? SAMPLE_AES[streamType];
  if (kind || (streamType !== PRIVATE_PES && streamType < FIRST_USER_TYPE)) return kind;
  const described = descriptors.map(({ tag, body }) =>
    tag === EXTENSION ? BY_EXTENSION[body[0]!] : BY_DESCRIPTOR[tag],
  );
  return described.find(Boolean) ?? registered;
}

function bodyOf(descriptors: readonly Descriptor[], tag: number): Uint8Array | undefined {
  return descriptors.find((descriptor) => descriptor.tag === tag)?.body;
}

/** Up to four bytes as text. */
function textOf(bytes: Uint8Array | undefined): string {
  return String.fromCharCode(...(bytes?.subarray(0, 4) ?? []));
}
