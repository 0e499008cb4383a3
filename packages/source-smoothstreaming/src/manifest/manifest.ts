import type { Format } from '@exoweb/common';
import type { Mp4Initialization } from '@exoweb/extractor/mp4';
import type { FragmentList } from './fragment-list';

/** A QualityLevel. */
export interface Quality {
  readonly format: Format;
  /** Absent for a codec that cannot be read. */
  readonly initialization: Mp4Initialization | undefined;
  /** The absolute URI of the fragment with this time, in ticks. */
  uriOf(time: bigint): string;
}

/** A StreamIndex of sound, pictures or subtitles. */
export interface Stream {
  /** Unique in the manifest, and the same in each copy of a live one. */
  readonly id: string;
  readonly type: 'video' | 'audio' | 'text';
  /** At least one. */
  readonly qualities: readonly Quality[];
  readonly fragments: FragmentList;
  /** Where the fragments start if this is ffmpeg's manifest, which does not say. In ticks. */
  readonly suspectedStart: bigint | undefined;
}

/** A client manifest (MS-SSTR, 2.2.2). */
export interface Manifest {
  readonly isLive: boolean;
  /** Absent if there is no limit. */
  readonly dvrWindowUs: number | undefined;
  /** At least one. */
  readonly streams: readonly Stream[];
}
