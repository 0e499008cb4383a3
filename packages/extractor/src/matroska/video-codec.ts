import type { Format } from '@exoweb/common';
import { parseAv1Config } from '../codecs/av1';
import { parseAvcConfig } from '../codecs/avc';
import { parseHevcConfig } from '../codecs/hevc';
import { nalReader } from '../codecs/sequence-parameters';
import type { VideoConfig } from '../codecs/video-config';
import { vp9CodecString, type Vp9Demands } from '../codecs/vp9';
import { parseVp9Keyframe } from '../codecs/vp9-keyframe';
import { unlessMalformed } from '../io/malformed';

/** What a video track's codec id and CodecPrivate tell. */
export interface VideoCodec {
  readonly config: VideoConfig & Pick<Format, 'description'>;
  /** Present if `config` is only the codec's commonest profile, and the real one is in the keyframes. */
  readonly readKeyframe?: (frame: Uint8Array) => VideoConfig | undefined;
}

const VP9_PROFILE: number = 1;
const VP9_LEVEL: number = 2;
const VP9_BIT_DEPTH: number = 3;
const AVC_SPS: number = 7;
const HEVC_SPS: number = 33;
const MAX_SPS_BYTES: number = 4096;

/** Throws `container-malformed` if the setup data is damaged. A codec with no WebCodecs name keeps its Matroska id. */
export function readVideoCodec(codecId: string, codecPrivate: Uint8Array, demands: Vp9Demands): VideoCodec {
  const hasPrivate = codecPrivate.length > 0;
  switch (codecId) {
    case 'V_VP8':
      return { config: { codec: 'vp8' } };
    case 'V_VP9':
      return vp9(codecPrivate, demands);
    case 'V_AV1':
      // An AV1 decoder sets itself up from the sequence header in each keyframe.
      return { config: hasPrivate ? parseAv1Config(codecPrivate) : { codec: 'av01.0.08M.08' } };
    // Chromium's MediaRecorder writes these two with start codes and no CodecPrivate. WebCodecs takes that as it is.
    case 'V_MPEG4/ISO/AVC':
      if (hasPrivate) return { config: { ...parseAvcConfig(codecPrivate), description: codecPrivate } };
      return { config: { codec: 'avc1.42e01f' }, readKeyframe: readAvcKeyframe };
    case 'V_MPEGH/ISO/HEVC':
      if (hasPrivate) return { config: { ...parseHevcConfig(codecPrivate), description: codecPrivate } };
      return { config: { codec: 'hev1.1.6.L93.B0' }, readKeyframe: readHevcKeyframe };
    default:
      return { config: { codec: codecId } };
  }
}

function vp9(codecPrivate: Uint8Array, demands: Vp9Demands): VideoCodec {
  // A list of features, each an id, a length and a value.
  const features = new Map<number, number>();
  for (let i = 0; i + 2 < codecPrivate.length; i += 2 + codecPrivate[i + 1]!) {
    features.set(codecPrivate[i]!, codecPrivate[i + 2]!);
  }
  const profile = features.get(VP9_PROFILE);
  const bitDepth = features.get(VP9_BIT_DEPTH);
  const level = features.get(VP9_LEVEL);
  const config = { codec: vp9CodecString({ ...demands, profile: profile ?? 0, bitDepth: bitDepth ?? 8, level }) };
  if (profile !== undefined && bitDepth !== undefined) return { config };
  return { config, readKeyframe: (frame) => parseVp9Keyframe(frame, demands.frameRate) };
}

function readAvcKeyframe(frame: Uint8Array): VideoConfig | undefined {
  const sps = findNalUnit(frame, (header) => (header & 0x1f) === AVC_SPS);
  if (!sps) return undefined;
  return unlessMalformed(() => parseAvcConfig(Uint8Array.of(1, ...sps.subarray(1, 4), 0xff, 0xe1, ...sized(sps))));
}

function readHevcKeyframe(frame: Uint8Array): VideoConfig | undefined {
  const sps = findNalUnit(frame, (header) => header >> 1 === HEVC_SPS);
  if (!sps) return undefined;
  return unlessMalformed(() => {
    const profileTierLevel = nalReader(sps, 'the HEVC sequence parameter set').readBytes(15).subarray(3);
    const record = Uint8Array.of(1, ...profileTierLevel, ...new Uint8Array(9), 1, HEVC_SPS, 0, 1, ...sized(sps));
    return parseHevcConfig(record, 'hev1');
  });
}

/** The bytes from the first matching unit on. They run past its end, which a parser of the unit never reaches. */
function findNalUnit(frame: Uint8Array, matches: (header: number) => boolean): Uint8Array | undefined {
  for (let i = frame.indexOf(1, 2); i >= 0 && i + 1 < frame.length; i = frame.indexOf(1, i + 1)) {
    if (frame[i - 1] === 0 && frame[i - 2] === 0 && matches(frame[i + 1]!)) {
      return frame.subarray(i + 1, i + 1 + MAX_SPS_BYTES);
    }
  }
  return undefined;
}

function sized(unit: Uint8Array): number[] {
  return [unit.length >> 8, unit.length & 0xff, ...unit];
}
