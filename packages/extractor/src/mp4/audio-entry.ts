import type { Format, Protection } from '@exoweb/common';
import { parseAacConfig } from '../codecs/aac';
import { buildFlacDescription, flacPacketFrames, parseFlacStreamInfo } from '../codecs/flac';
import { buildOpusHead, OPUS_PRE_ROLL_US, OPUS_SAMPLE_RATE, opusPacketFrames } from '../codecs/opus';
import { parseVorbisIdentification, splitVorbisDescription } from '../codecs/vorbis';
import { BitReader } from '../io/bit-reader';
import { malformed } from '../io/malformed';
import { detach, findBox, fullBoxReader, listBoxes, printable, readerOf, required, type Box } from './boxes';
import { readEsds } from './esds';
import { readBitrate, readProtection, type SampleDescription } from './sample-description';
import { ticksToUs } from './ticks';

/** The fixed fields of a sound sample entry, and the boxes after them. */
interface SoundEntry {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bitsPerSample: number;
  /** Core Audio's format flags, which only version 2 has. */
  readonly flags: number;
  readonly bytesPerFrame: number | undefined;
  readonly children: readonly Box[];
}

/** What a codec's own header says. It overrides the entry, whose rate and channel count are often placeholders. */
type Codec = Omit<SampleDescription, 'format'> & Pick<Format, 'codec' | 'description' | 'sampleRate' | 'channelCount'>;

/** Four packets of AAC, or of any codec with shorter ones, cover the overlap of its transforms and its bit reservoir. */
const PRE_ROLL_FRAMES: number = 4 * 1152;
const AC3_CHANNELS: readonly number[] = [2, 1, 2, 3, 3, 4, 4, 5];
const OBJECT_TYPE_NAMES: Readonly<Record<number, string>> = { 0xa5: 'ac-3', 0xa6: 'ec-3', 0xa9: 'dtsc' };

/** Reads a sound sample entry. `stsdVersion` tells ISO's version 1 entry from QuickTime's, which is longer. */
export function readAudioEntry(
  box: Box,
  { stsdVersion, timescale }: { readonly stsdVersion: number; readonly timescale: number },
  systems: Protection['systems'],
): SampleDescription {
  const entry = readSoundEntry(box, stsdVersion, timescale);
  const { type, protection, key } = readProtection(box.type, entry.children, systems);
  const { packetFrames, preRollUs, preSkipUs, bytesPerFrame, ...codec } = readCodec(type, entry);
  const { sampleRate = entry.sampleRate, channelCount = entry.channelCount } = codec;
  return {
    format: {
      type: 'audio',
      ...codec,
      sampleRate,
      channelCount,
      ...readBitrate(entry.children),
      ...(protection && { protection }),
    },
    key,
    packetFrames,
    preRollUs: preRollUs ?? ticksToUs(PRE_ROLL_FRAMES, sampleRate || timescale),
    preSkipUs,
    bytesPerFrame,
  };
}

function readSoundEntry(box: Box, stsdVersion: number, timescale: number): SoundEntry {
  const reader = readerOf(box).skip(8);
  const version = reader.uint16();
  let channelCount = reader.skip(6).uint16();
  let bitsPerSample = reader.uint16();
  let sampleRate = reader.skip(4).uint32() >>> 16;
  let flags = 0;
  let bytesPerFrame = 0;
  if (version === 1 && stsdVersion === 0) {
    const framesPerPacket = reader.uint32();
    bytesPerFrame = reader.skip(4).uint32() / framesPerPacket;
    reader.skip(4);
  } else if (version === 2) {
    sampleRate = Math.round(reader.skip(4).float64());
    channelCount = reader.uint32();
    bitsPerSample = reader.skip(4).uint32();
    flags = reader.uint32();
    bytesPerFrame = reader.uint32() / reader.uint32();
  }
  const boxes = listBoxes(reader.bytes(), 'stop');
  // QuickTime keeps the codec's boxes inside this one.
  const wave = findBox(boxes, 'wave');
  const srat = findBox(boxes, 'srat');
  if (srat) sampleRate = fullBoxReader(srat).uint32();
  return {
    // The field has 16 bits, so higher rates are written as zero and left to srat or the timescale.
    sampleRate: sampleRate > 0 && sampleRate < 2 ** 32 ? sampleRate : timescale,
    channelCount,
    bitsPerSample,
    flags,
    bytesPerFrame: bytesPerFrame > 0 && Number.isFinite(bytesPerFrame) ? bytesPerFrame : undefined,
    children: wave ? [...boxes, ...listBoxes(wave.body, 'stop')] : boxes,
  };
}

function readCodec(type: string, entry: SoundEntry): Codec {
  const child = (name: string): Box => required(findBox(entry.children, name), name);
  switch (type) {
    case 'mp4a':
      return readMpeg4Audio(child('esds'));
    case '.mp3':
      return MP3;
    case 'Opus':
      return readOpus(child('dOps'));
    case 'fLaC': {
      const blocks = fullBoxReader(child('dfLa')).bytes();
      const { sampleRate, channelCount } = parseFlacStreamInfo(blocks);
      const description = buildFlacDescription(blocks);
      return { codec: 'flac', description, sampleRate, channelCount, packetFrames: flacPacketFrames, preRollUs: 0 };
    }
    case 'ac-3':
      return { codec: type, channelCount: readAc3ChannelCount(findBox(entry.children, 'dac3'), 10) };
    case 'ec-3':
      return { codec: type, channelCount: readAc3ChannelCount(findBox(entry.children, 'dec3'), 28) };
    default:
      return readPcm(type, entry) ?? { codec: printable(type).trim(), bytesPerFrame: entry.bytesPerFrame };
  }
}

const MP3: Codec = {
  codec: 'mp3',
  // MPEG-2 and 2.5 halve the packet of layer III.
  packetFrames: ([, bits = 0]) => ((bits & 0x06) !== 0x02 ? undefined : bits & 0x08 ? 1152 : 576),
};

function readMpeg4Audio(esds: Box): Codec {
  const { objectType, decoderInfo } = readEsds(esds);
  if (objectType === 0x69 || objectType === 0x6b) return MP3;
  const isAac = objectType === 0x40 || (objectType >= 0x66 && objectType <= 0x68);
  const isVorbis = objectType === 0xdd;
  if (!isAac && !isVorbis) {
    return { codec: OBJECT_TYPE_NAMES[objectType] ?? `mp4a.${objectType.toString(16).padStart(2, '0')}` };
  }
  if (!decoderInfo) throw malformed('the esds box has no decoder configuration');
  const description = detach(decoderInfo);
  if (isVorbis) {
    const { identification } = splitVorbisDescription(description);
    const { sampleRate, channelCount } = parseVorbisIdentification(identification);
    return { codec: 'vorbis', description, sampleRate, channelCount };
  }
  const { framesPerPacket, ...config } = parseAacConfig(description);
  const preRollUs = ticksToUs(4 * (framesPerPacket ?? 2048), config.sampleRate);
  return { ...config, description, preRollUs, packetFrames: () => framesPerPacket };
}

function readOpus(dOps: Box): Codec {
  const reader = readerOf(dOps).skip(1);
  const head = {
    channelCount: reader.uint8(),
    preSkipFrames: reader.uint16(),
    inputSampleRate: reader.uint32(),
    outputGain: reader.int16(),
    mappingFamily: reader.uint8(),
  };
  const mappingTable = head.mappingFamily === 0 ? undefined : reader.bytes(2 + head.channelCount);
  return {
    codec: 'opus',
    description: buildOpusHead({ ...head, mappingTable }),
    sampleRate: OPUS_SAMPLE_RATE,
    channelCount: head.channelCount,
    packetFrames: opusPacketFrames,
    preRollUs: OPUS_PRE_ROLL_US,
    preSkipUs: ticksToUs(head.preSkipFrames, OPUS_SAMPLE_RATE),
  };
}

// ETSI TS 102 366, annex F. For E-AC-3 this is the first independent substream, without what dependent ones add.
function readAc3ChannelCount(box: Box | undefined, modeOffset: number): number | undefined {
  if (!box) return undefined;
  const reader = new BitReader(box.body, `the ${box.type} box`);
  reader.skip(modeOffset);
  return AC3_CHANNELS[reader.read(3)]! + reader.read(1);
}

// WebCodecs names little-endian PCM only. The other byte order gets the same name with `be` after it.
function readPcm(type: string, { bitsPerSample, channelCount, flags, children }: SoundEntry): Codec | undefined {
  const pcm = (kind: 'u' | 's' | 'f', bits: number, isLittleEndian: boolean): Codec => ({
    codec: `pcm-${kind}${bits}${isLittleEndian || bits === 8 ? '' : 'be'}`,
    bytesPerFrame: Math.ceil(bits / 8) * channelCount,
    preRollUs: 0,
  });
  switch (type) {
    case 'ulaw':
    case 'alaw':
      return { ...pcm('u', 8, true), codec: type };
    case 'NONE':
    case 'raw ':
      return pcm(bitsPerSample === 8 ? 'u' : 's', bitsPerSample, false);
    case 'twos':
    case 'sowt':
      return pcm('s', bitsPerSample, type === 'sowt');
    case 'in24':
    case 'in32':
    case 'fl32':
    case 'fl64':
      return pcm(type[0] === 'f' ? 'f' : 's', Number(type.slice(2)), findBox(children, 'enda')?.body[1] === 1);
    case 'lpcm':
      return pcm(flags & 1 ? 'f' : flags & 4 ? 's' : 'u', bitsPerSample, (flags & 2) === 0);
    case 'ipcm':
    case 'fpcm': {
      const reader = fullBoxReader(required(findBox(children, 'pcmC'), 'pcmC'));
      const isLittleEndian = (reader.uint8() & 1) === 1;
      return pcm(type === 'fpcm' ? 'f' : 's', reader.uint8(), isLittleEndian);
    }
    default:
      return undefined;
  }
}
