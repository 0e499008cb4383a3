import { BitReader } from '../io/bit-reader';
import { malformed, unlessMalformed } from '../io/malformed';

/** What an AudioSpecificConfig tells, in terms of the decoder's output. */
export interface AacConfig {
  readonly codec: string;
  readonly sampleRate: number;
  /** Absent if the layout is one that only the decoder can work out. */
  readonly channelCount?: number;
  /** How many frames each packet decodes to. Absent for object types where that varies or is not known. */
  readonly framesPerPacket?: number;
}

const SAMPLE_RATES: readonly number[] = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
/** By `channelConfiguration`. Zero where that is reserved, or leaves the layout to a program config element. */
const CHANNEL_COUNTS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 8, 0, 0, 0, 7, 8, 24, 8, 0];

const TYPE_SBR: number = 5;
const TYPE_PS: number = 29;
const SYNC_SBR: number = 0x2b7;
const SYNC_PS: number = 0x548;

/** Spectral band replication, which makes AAC into HE-AAC, and with parametric stereo into HE-AAC v2. */
interface Extension {
  readonly sampleRate: number;
  readonly isParametricStereo: boolean;
}

/** Reads an AudioSpecificConfig (ISO/IEC 14496-3, 1.6.2.1). Throws `container-malformed` if it is damaged. */
export function parseAacConfig(audioSpecificConfig: Uint8Array): AacConfig {
  return readAacConfig(new BitReader(audioSpecificConfig, 'the AAC configuration'), 'alone');
}

/**
 * Reads an AudioSpecificConfig that starts on a byte boundary. If it is `embedded`, other fields follow it at once, and
 * the reader is left at them provided that the result has `framesPerPacket`.
 */
export function readAacConfig(reader: BitReader, place: 'alone' | 'embedded'): AacConfig {
  const objectType = readObjectType(reader);
  const coreRate = readSampleRate(reader);
  const layout = reader.read(4);
  let channelCount = CHANNEL_COUNTS[layout]!;
  let coreType = objectType;
  let extension: Extension | undefined;
  if (objectType === TYPE_SBR || objectType === TYPE_PS) {
    extension = { sampleRate: readSampleRate(reader), isParametricStereo: objectType === TYPE_PS };
    coreType = readObjectType(reader);
  }
  let coreFrames: number | undefined;
  // Main, LC, SSR and LTP.
  if (coreType >= 1 && coreType <= 4) {
    coreFrames = reader.readFlag() ? 960 : 1024;
    if (reader.readFlag()) reader.skip(14); // core coder delay
    reader.skip(1);
    if (layout === 0) channelCount = readProgramChannelCount(reader);
    if (place === 'alone') extension ??= unlessMalformed(() => readTrailingExtension(reader));
  }
  if (extension?.isParametricStereo && channelCount === 1) channelCount = 2;
  const sampleRate = extension?.sampleRate ?? coreRate;
  return {
    codec: `mp4a.40.${extension ? (extension.isParametricStereo ? TYPE_PS : TYPE_SBR) : objectType}`,
    sampleRate,
    ...(channelCount > 0 && { channelCount }),
    ...(coreFrames !== undefined && { framesPerPacket: sampleRate > coreRate ? 2 * coreFrames : coreFrames }),
  };
}

function readObjectType(reader: BitReader): number {
  const type = reader.read(5);
  return type === 31 ? 32 + reader.read(6) : type;
}

function readSampleRate(reader: BitReader): number {
  const index = reader.read(4);
  const rate = index === 15 ? reader.read(24) : SAMPLE_RATES[index];
  if (!rate) throw malformed('the AAC configuration has no valid sample rate');
  return rate;
}

function readProgramChannelCount(reader: BitReader): number {
  reader.skip(10);
  const elementCount = reader.read(4) + reader.read(4) + reader.read(4); // front, side and back
  const lfeCount = reader.read(2);
  const dataCount = reader.read(3);
  const couplingCount = reader.read(4);
  for (const mixdownBits of [4, 4, 3]) if (reader.readFlag()) reader.skip(mixdownBits);
  let channelCount = lfeCount;
  for (let i = 0; i < elementCount; i++) {
    channelCount += reader.readFlag() ? 2 : 1;
    reader.skip(4);
  }
  reader.skip(4 * (lfeCount + dataCount) + 5 * couplingCount);
  reader.alignToByte();
  reader.skip(8 * reader.read(8)); // comment
  return channelCount;
}

// HE-AAC may be signalled after a plain configuration, where older decoders do not look.
function readTrailingExtension(reader: BitReader): Extension | undefined {
  if (reader.read(11) !== SYNC_SBR || readObjectType(reader) !== TYPE_SBR || !reader.readFlag()) return undefined;
  const sampleRate = readSampleRate(reader);
  return { sampleRate, isParametricStereo: reader.bitsLeft >= 12 && reader.read(11) === SYNC_PS && reader.readFlag() };
}
