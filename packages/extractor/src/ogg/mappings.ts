import type { Format, MediaMetadata } from '@exoweb/common';
import { buildFlacDescription, flacPacketFrames, parseFlacStreamInfo } from '../codecs/flac';
import { readFlacPicture } from '../codecs/flac-picture';
import { OPUS_PRE_ROLL_US, OPUS_SAMPLE_RATE, opusPacketFrames, parseOpusHead } from '../codecs/opus';
import { buildVorbisDescription, parseVorbisIdentification } from '../codecs/vorbis';
import { VorbisPacketCounter } from '../codecs/vorbis-packet-counter';
import { readVorbisComments } from '../codecs/vorbis-comment';
import { timeOfFrame } from '../io/frame-time';
import { hasMagic } from '../io/magic';
import { malformed } from '../io/malformed';
import { ArtworkChoice } from '../tags/artwork-choice';

/** How one codec is carried in Ogg. */
export interface Mapping {
  /** Complete once `countFrames` has accepted a packet. */
  readonly format: Format & { readonly sampleRate: number };
  readonly tags: MediaMetadata;
  /** How many of the first decoded frames are not to be played, though granules count them. */
  readonly preSkipFrames: number;
  /** Whether the first packet decodes to nothing, and granules do not count it. */
  readonly hasPrimer: boolean;
  readonly preRollUs: number;
  /** Takes each packet after the first. Returns how many frames it takes up, or `undefined` if it is not audio. */
  countFrames(packet: Uint8Array): number | undefined;
  /** Says that the next packet does not follow the last. */
  reset?(): void;
}

type OpenMapping = { -readonly [Key in keyof Mapping]: Mapping[Key] };

/** Streams that a listener would miss. Any other, such as a Skeleton index, is passed over in silence. */
const UNSUPPORTED: readonly (readonly [magic: string, name: string])[] = [
  ['\x80theora', 'Theora video'],
  ['OVP80', 'VP8 video'],
  ['BBCD\0', 'Dirac video'],
  ['\x01video', 'OGM video'],
  ['Speex   ', 'Speex audio'],
];
/** Stands in for the comment header, which decoders demand but do not use, and which can hold large pictures. */
const EMPTY_COMMENT: Uint8Array = Uint8Array.of(3, 0x76, 0x6f, 0x72, 0x62, 0x69, 0x73, 0, 0, 0, 0, 0, 0, 0, 0, 1);
const MIN_SAMPLE_RATE: number = 1200;
const FLAC_COMMENTS: number = 4;
const FLAC_PICTURE: number = 6;

/** The mapping for a stream's first packet, if it is one that is read. Throws `container-malformed` if it is damaged. */
export function openMapping(packet: Uint8Array): Mapping | undefined {
  let mapping: Mapping;
  if (hasMagic(packet, 'OpusHead')) mapping = opus(packet.slice());
  else if (hasMagic(packet, '\x01vorbis')) mapping = vorbis(packet);
  else if (hasMagic(packet, '\x7fFLAC')) mapping = flac(packet.subarray(9));
  else return undefined;
  const { sampleRate, channelCount } = mapping.format;
  if (sampleRate < MIN_SAMPLE_RATE || !channelCount) throw malformed('the Ogg audio has no valid rate or channels');
  return mapping;
}

/** Names the stream that starts with `packet`, if it is sound or video that is not read. */
export function nameUnsupported(packet: Uint8Array): string | undefined {
  return UNSUPPORTED.find(([magic]) => hasMagic(packet, magic))?.[1];
}

function opus(description: Uint8Array): Mapping {
  const { channelCount, preSkipFrames } = parseOpusHead(description);
  const mapping: OpenMapping = {
    format: { type: 'audio', codec: 'opus', description, sampleRate: OPUS_SAMPLE_RATE, channelCount },
    tags: {},
    preSkipFrames,
    hasPrimer: false,
    preRollUs: OPUS_PRE_ROLL_US,
    countFrames(packet) {
      // No valid audio packet starts so.
      if (!hasMagic(packet, 'OpusTags')) return opusPacketFrames(packet);
      mapping.tags = readVorbisComments(packet.subarray(8));
      return undefined;
    },
  };
  return mapping;
}

function vorbis(identification: Uint8Array): Mapping {
  const { sampleRate, channelCount, bitrate, longBlockFrames } = parseVorbisIdentification(identification);
  let counter: VorbisPacketCounter | undefined;
  const mapping: OpenMapping = {
    format: { type: 'audio', codec: 'vorbis', sampleRate, channelCount, ...(bitrate && { bitrate }) },
    tags: {},
    preSkipFrames: 0,
    hasPrimer: true,
    preRollUs: timeOfFrame(2 * longBlockFrames, sampleRate),
    countFrames(packet) {
      if (counter) return counter.next(packet);
      if (hasMagic(packet, '\x03vorbis')) mapping.tags = readVorbisComments(packet.subarray(7));
      if (hasMagic(packet, '\x05vorbis')) {
        const headers = { identification, comment: EMPTY_COMMENT, setup: packet };
        counter = new VorbisPacketCounter(headers);
        mapping.format = { ...mapping.format, description: buildVorbisDescription(headers) };
      }
      if (packet.length > 0 && packet[0]! % 2 === 0) throw malformed('the Vorbis setup header is damaged or missing');
      return undefined;
    },
    reset: () => counter?.reset(),
  };
  return mapping;
}

function flac(metadata: Uint8Array): Mapping {
  const { sampleRate, channelCount } = parseFlacStreamInfo(metadata);
  const pictures = new ArtworkChoice();
  const mapping: OpenMapping = {
    format: { type: 'audio', codec: 'flac', description: buildFlacDescription(metadata), sampleRate, channelCount },
    tags: {},
    preSkipFrames: 0,
    hasPrimer: false,
    preRollUs: 0,
    countFrames(packet) {
      const type = (packet[0] ?? 0) & 0x7f;
      if (type === FLAC_COMMENTS) mapping.tags = { ...readVorbisComments(packet.subarray(4)), ...mapping.tags };
      if (type === FLAC_PICTURE) {
        pictures.offer(readFlacPicture(packet.subarray(4)));
        if (pictures.artwork) mapping.tags = { ...mapping.tags, artwork: pictures.artwork };
      }
      return flacPacketFrames(packet);
    },
  };
  return mapping;
}
