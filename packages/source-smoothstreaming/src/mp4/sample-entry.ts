import { PlaybackError, type TrackType } from '@exoweb/common';
import { box, concat, uint16, uint32, zeros } from './boxes';

/** How a QualityLevel is coded. A number that it does not state is zero. */
export interface Coding {
  /** In capitals. */
  readonly fourCc: string;
  readonly privateData: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly nalLengthSize: number;
  readonly sampleRate: number;
  readonly channelCount: number;
}

/** An entry of the `stsd` box. */
export interface SampleEntry {
  readonly handler: 'vide' | 'soun' | 'text';
  readonly type: string;
  /** What follows the data reference. */
  readonly body: Uint8Array;
}

const AAC_RATES: readonly number[] = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350,
];
const MAX_PARAMETER_SETS: number = 31;
/** High profile at level 4, for a stream that has its parameter sets only among its samples. */
const ASSUMED_AVC_PROFILE: readonly number[] = [0x64, 0, 0x28];
/** Likewise Main profile at level 4. */
const ASSUMED_HEVC_PROFILE: readonly number[] = [1, 0x60, 0, 0, 0, 0x90, 0, 0, 0, 0, 0, 120];

/** `undefined` for a codec that is not known. Throws a PlaybackError if too little is stated to set a decoder up. */
export function describeEntry(type: TrackType, coding: Coding): SampleEntry | undefined {
  switch (`${type} ${coding.fourCc}`) {
    case 'video H264':
    case 'video X264':
    case 'video AVC1':
    case 'video AVC3':
    case 'video AVCB':
    case 'video DAVC':
      return describeAvc(coding);
    case 'video HEVC':
    case 'video H265':
    case 'video HVC1':
    case 'video HEV1':
      return describeHevc(coding);
    case 'audio AACL':
    case 'audio AACH':
    case 'audio AACP':
    case 'audio MP4A':
      return describeSound('mp4a', coding, buildEsds(coding.privateData.length > 0 ? coding.privateData : aac(coding)));
    case 'audio EC-3':
    case 'audio AC-3':
      return describeSound(coding.fourCc.toLowerCase(), coding, zeros(0));
    case 'text TTML':
    case 'text DFXP':
      return { handler: 'text', type: 'dfxp', body: zeros(0) };
    default:
      return undefined;
  }
}

function describeAvc(coding: Coding): SampleEntry {
  const units = splitNalUnits(coding.privateData);
  const [sps, pps] = [7, 8].map((type) => units.filter((unit) => (unit[0]! & 0x1f) === type)) as [
    Uint8Array[],
    Uint8Array[],
  ];
  if (coding.privateData.length > 0 && !(sps[0] && sps[0].length >= 4)) throw lacking('sequence parameter set');
  const profile = sps[0]?.subarray(1, 4) ?? ASSUMED_AVC_PROFILE;
  const counts = [0xfc | (coding.nalLengthSize - 1), 0xe0 | sps.length];
  const avcC = box('avcC', [1], profile, counts, withLengths(sps), [pps.length], withLengths(pps));
  return describePictures(sps[0] && coding.fourCc !== 'AVC3' ? 'avc1' : 'avc3', coding, avcC);
}

function describeHevc(coding: Coding): SampleEntry {
  const units = splitNalUnits(coding.privateData);
  const ofType = (type: number): Uint8Array[] => units.filter((unit) => ((unit[0]! >> 1) & 0x3f) === type);
  const sps = ofType(33)[0]?.filter((byte, i, all) => !(byte === 3 && all[i - 1] === 0 && all[i - 2] === 0));
  if (coding.privateData.length > 0 && !(sps && sps.length >= 15)) throw lacking('sequence parameter set');
  const profile = sps?.subarray(3, 15) ?? ASSUMED_HEVC_PROFILE;
  const types = [32, 33, 34].filter((type) => ofType(type).length > 0);
  const arrays = types.map((type) => concat([type], uint16(ofType(type).length), withLengths(ofType(type))));
  // Decoders take the chroma format and the depth from the parameter sets. These are those of Main and Main 10.
  const depth = (profile[0]! & 0x1f) === 2 ? 0xfa : 0xf8;
  const fields = [0xf0, 0, 0xfc, 0xfd, depth, depth, 0, 0, coding.nalLengthSize - 1, arrays.length];
  const type = types.length === 3 && coding.fourCc !== 'HEV1' ? 'hvc1' : 'hev1';
  return describePictures(type, coding, box('hvcC', [1], profile, fields, ...arrays));
}

function describePictures(type: string, { width, height }: Coding, config: Uint8Array): SampleEntry {
  return { handler: 'vide', type, body: concat(zeros(16), uint16(width), uint16(height), zeros(50), config) };
}

function describeSound(type: string, { channelCount, sampleRate }: Coding, config: Uint8Array): SampleEntry {
  if (config.length === 0 && !(sampleRate && channelCount)) throw lacking('SamplingRate or no Channels');
  const body = concat(zeros(8), uint16(channelCount), uint16(16), zeros(4), uint16(sampleRate), zeros(2), config);
  return { handler: 'soun', type, body };
}

/** Makes the AudioSpecificConfig (ISO 14496-3, 1.6.2.1) that the manifest leaves out. */
function aac({ fourCc, sampleRate, channelCount }: Coding): number[] {
  const hasSbr = fourCc === 'AACH' || fourCc === 'AACP';
  // Writers state either of HE-AAC's two rates. Its core is hardly ever above 24 kHz, nor its output that low.
  const coreRate = hasSbr && sampleRate > 24_000 ? sampleRate / 2 : sampleRate;
  const [core, output] = [AAC_RATES.indexOf(coreRate), AAC_RATES.indexOf(hasSbr ? 2 * coreRate : coreRate)];
  const layout = [1, 2, 3, 4, 5, 6, 8].indexOf(channelCount) + 1;
  if (core < 0 || output < 0 || layout === 0) throw lacking('CodecPrivateData, nor a usual SamplingRate and Channels');
  if (!hasSbr) return uint16((2 << 11) | (core << 7) | (layout << 3));
  const [objectType, channels] = fourCc === 'AACP' ? [29, 1] : [5, layout];
  return uint32((objectType << 27) | (core << 23) | (channels << 19) | (output << 15) | (2 << 10));
}

function buildEsds(config: ArrayLike<number>): Uint8Array {
  const descriptor = (tag: number, body: ArrayLike<number>): Uint8Array =>
    concat([tag, 0x80 | (body.length >> 7), body.length & 0x7f], body);
  const decoder = descriptor(4, concat([0x40, 0x15], zeros(11), descriptor(5, config)));
  return box('esds', zeros(4), descriptor(3, concat(zeros(3), decoder)));
}

/** Splits at start codes of three or four bytes. */
function splitNalUnits(bytes: Uint8Array): Uint8Array[] {
  const starts = [...bytes.keys()].filter((i) => bytes[i - 1] === 1 && bytes[i - 2] === 0 && bytes[i - 3] === 0);
  return starts.slice(0, MAX_PARAMETER_SETS).map((start, index) => {
    const unit = bytes.subarray(start, (starts[index + 1] ?? bytes.length + 3) - 3);
    return unit.subarray(0, unit.findLastIndex((byte) => byte !== 0) + 1);
  });
}

function withLengths(units: readonly Uint8Array[]): Uint8Array {
  return concat(...units.flatMap((unit) => [uint16(unit.length), unit]));
}

function lacking(what: string): PlaybackError {
  return new PlaybackError('manifest-malformed', `it has no ${what}`);
}
