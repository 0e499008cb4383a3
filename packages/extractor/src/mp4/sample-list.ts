import type { EncryptionTable } from './encryption';

/** Where one sample is and when it plays, as the container stores it. Times are in the track's timescale. */
export interface SampleInfo {
  readonly position: number;
  readonly size: number;
  readonly decodeTime: number;
  /** The composition time, before any edit. */
  readonly time: number;
  readonly duration: number;
  readonly isSync: boolean;
  /** Counted from zero. */
  readonly descriptionIndex: number;
  /** Set in a track that may be encrypted. */
  readonly encryption: EncryptionTable | undefined;
  /** The sample's number in that table. */
  readonly index: number;
}

/** Some of one track's samples, in decode order: those of the `moov` box, or those of one fragment. */
export interface SampleList {
  /** The decode time of the sample that would come next. */
  readonly endDecodeTime: number;
  /** Iterates from the sample at `index`. */
  from(index: number): Generator<SampleInfo, void>;
  /** Finds the last sync sample whose composition time passes `isEarlyEnough`, or else the first sync sample. */
  findSync(isEarlyEnough: (time: number) => boolean): { readonly index: number; readonly time: number } | undefined;
}

/** Where a file counts each frame of uncompressed sound as a sample, this many are given out as one. */
export const FRAMES_PER_PCM_PACKET: number = 4096;
