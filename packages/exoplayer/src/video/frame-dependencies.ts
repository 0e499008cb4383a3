import type { Format } from '@exoweb/common';
import type { StreamSample } from '../source/sample-stream';

/** H.264 and HEVC allow at most this many frames to come before a frame in decode order and after it on screen. */
const MAX_REORDER_DEPTH = 16;

const H264_SLICE = 1;
const H264_IDR_SLICE = 5;
/** SEI, access unit delimiter and filler: units that no other frame needs. */
const H264_INERT_TYPES: readonly number[] = [6, 9, 12];

/** The even types up to this one are sub-layer non-reference pictures. */
const HEVC_LAST_NON_REFERENCE = 14;
/** The BLA and IDR types that have no RASL pictures. */
const HEVC_CLOSED_TYPES: readonly number[] = [17, 18, 19, 20];
const HEVC_INERT_TYPES: readonly number[] = [35, 38, 39, 40];

/** How many frames that are shown after a frame can come before it in the stream. */
export function maxReorderDepth({ codec }: Format): number {
  // These codecs do their reordering inside samples, which are always in presentation order.
  return /^(vp0?[89]|av01)/.test(codec) ? 0 : MAX_REORDER_DEPTH;
}

/** Whether the sample is known to be one that no other depends on, so that the rest decode the same without it. */
export function isDisposable(sample: StreamSample): boolean {
  if (sample.isKeyframe) return false;
  const { format } = sample;
  const headers = readNalHeaders(sample);
  if (isH264(format)) {
    const slices = headers.filter((header) => !H264_INERT_TYPES.includes(h264Type(header)));
    return slices.length > 0 && slices.every((header) => h264Type(header) === H264_SLICE && (header & 0x6000) === 0);
  }
  // Higher sub-layers may still refer to an HEVC "non-reference" picture, so only those in the highest are safe.
  const subLayerCount = ((format.description?.[21] ?? 0) >> 3) & 7;
  const slices = headers.filter((header) => !HEVC_INERT_TYPES.includes(hevcType(header)));
  return (
    slices.length > 0 &&
    slices.every((header) => {
      const type = hevcType(header);
      return type <= HEVC_LAST_NON_REFERENCE && type % 2 === 0 && subLayerCount > 0 && (header & 7) === subLayerCount;
    })
  );
}

/** Whether it is known that no frame after this keyframe refers to one before it, even those shown before it. */
export function startsClosedGroup(keyframe: StreamSample): boolean {
  if (maxReorderDepth(keyframe.format) === 0) return true;
  return readNalHeaders(keyframe).some((header) =>
    isH264(keyframe.format) ? h264Type(header) === H264_IDR_SLICE : HEVC_CLOSED_TYPES.includes(hevcType(header)),
  );
}

function isH264({ codec }: Format): boolean {
  return /^avc[13]/.test(codec);
}

function h264Type(header: number): number {
  return (header >> 8) & 0x1f;
}

function hevcType(header: number): number {
  return (header >> 9) & 0x3f;
}

/** The first two bytes of each NAL unit. None for another codec, or for a sample that is not well formed. */
function readNalHeaders({ data, format }: StreamSample): number[] {
  if (!isH264(format) && !/^(hvc1|hev1)/.test(format.codec)) return [];
  const headers: number[] = [];
  const addHeader = (offset: number): void => void headers.push(((data[offset] ?? 0) << 8) | (data[offset + 1] ?? 0));

  if (!format.description) {
    for (let i = data.indexOf(1, 2); i >= 0; i = data.indexOf(1, i + 1)) {
      if (data[i - 1] === 0 && data[i - 2] === 0) addHeader(i + 1);
    }
    return headers;
  }
  const lengthSize = ((format.description[isH264(format) ? 4 : 21] ?? 3) & 3) + 1;
  for (let offset = 0; offset < data.length;) {
    let length = 0;
    for (let i = 0; i < lengthSize; i++) length = length * 256 + (data[offset++] ?? 0);
    if (length === 0 || offset + length > data.length) return [];
    addHeader(offset);
    offset += length;
  }
  return headers;
}
