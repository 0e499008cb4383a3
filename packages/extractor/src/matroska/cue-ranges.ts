import { EbmlError, MasterElement, MatroskaId as Id, readElementHeader } from '@exoweb/webm-parser';
import { malformed } from '../io/malformed';
import { cuePointsOf } from './cue-points';
import { DEFAULT_INFO, readSegmentInfo, type SegmentInfo } from './segment-info';

/** A run of Clusters that starts at a cue point. */
export interface MatroskaCueRange {
  /** The container's time, as the Cues state it. */
  readonly timeUs: number;
  /** Absent for the last range, if the file states no duration. */
  readonly durationUs?: number;
  /** The offset in the file. */
  readonly position: number;
  /** Absent for the last range, if it runs to the end of a file of unknown size. */
  readonly length?: number;
}

/** The parts of a file that index it. */
export interface MatroskaIndex {
  /** The file from its first byte to the end of its Info, or further. */
  readonly initialization: Uint8Array;
  /** The whole Cues element, with its header. */
  readonly cues: Uint8Array;
  /** The offset of `cues` in the file. */
  readonly cuesPosition: number;
}

/**
 * Divides a file's Clusters into ranges by the cue points of the first track that has any. Of points that share a
 * Cluster, or are out of order, the first counts. Throws `container-malformed` if either part is damaged.
 */
export function readMatroskaCues(index: MatroskaIndex): MatroskaCueRange[] {
  try {
    return readRanges(index);
  } catch (error) {
    throw error instanceof EbmlError ? malformed(`the WebM index is damaged: ${error.message}`) : error;
  }
}

function readRanges({ initialization, cues, cuesPosition }: MatroskaIndex): MatroskaCueRange[] {
  const { dataPosition, end, info } = readSegment(initialization);
  const element = new MasterElement(cues).master(Id.Cues);
  if (!element) throw malformed('the index range of the WebM file holds no Cues');
  const starts: { timeUs: number; position: number }[] = [];
  let track: number | undefined;
  for (const { ticks, trackNumber, clusterOffset } of cuePointsOf(element)) {
    if (clusterOffset === undefined || trackNumber !== (track ??= trackNumber)) continue;
    const start = { timeUs: Math.round(ticks * info.tickUs), position: dataPosition + clusterOffset };
    const last = starts.at(-1);
    if (start.position < end && (!last || (start.position > last.position && start.timeUs > last.timeUs)))
      starts.push(start);
  }
  return starts.map(({ timeUs, position }, i) => {
    const next = starts[i + 1];
    const durationUs = Math.round(next?.timeUs ?? info.durationUs ?? 0) - timeUs;
    const length = (next?.position ?? (cuesPosition > position ? cuesPosition : end)) - position;
    return { timeUs, ...(durationUs > 0 && { durationUs }), position, ...(length < Infinity && { length }) };
  });
}

function readSegment(bytes: Uint8Array): { dataPosition: number; end: number; info: SegmentInfo } {
  for (let offset = 0, header; (header = readElementHeader(bytes, offset, offset));) {
    const { id, dataPosition, size = Infinity } = header;
    offset = dataPosition + size;
    if (id !== Id.Segment) continue;
    const info = new MasterElement(bytes.subarray(dataPosition, offset)).master(Id.Info);
    return { dataPosition, end: offset, info: info ? readSegmentInfo(info) : DEFAULT_INFO };
  }
  throw malformed('the initialization range of the WebM file holds no Segment');
}
