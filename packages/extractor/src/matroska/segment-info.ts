import { PlaybackError } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';

/** The content of an Info element. Its times need not be integers. */
export interface SegmentInfo {
  /** The unit of the container's times. */
  readonly tickUs: number;
  readonly durationUs?: number;
  readonly title?: string;
}

/** What holds for a Segment with no Info. */
export const DEFAULT_INFO: SegmentInfo = { tickUs: 1000 };

/** Throws `container-unsupported` unless the EBML header is that of a Matroska or WebM file. */
export function checkDocumentType(header: MasterElement): void {
  const type = header.string(Id.DocType) ?? 'matroska';
  if (type !== 'matroska' && type !== 'webm') {
    throw new PlaybackError('container-unsupported', `the file is EBML of type "${type.slice(0, 32)}", not Matroska`);
  }
}

/** Reads an Info element. */
export function readSegmentInfo(info: MasterElement): SegmentInfo {
  const tickUs = (info.uint(Id.TimestampScale) ?? 0) / 1000 || DEFAULT_INFO.tickUs;
  const durationUs = (info.float(Id.Duration) ?? 0) * tickUs;
  return {
    tickUs,
    // A recorder that was never stopped leaves zero here.
    durationUs: durationUs >= 1 && durationUs < Number.MAX_SAFE_INTEGER ? durationUs : undefined,
    title: info.string(Id.Title),
  };
}
