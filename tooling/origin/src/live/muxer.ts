/** A stretch of a stream to package: the samples that are decoded in it. */
export interface Slice {
  /** Counts the slices of one track from the start of the broadcast. */
  readonly number: number;
  readonly startMs: number;
  readonly endMs: number;
  /** What to add to the broadcast's time to make a timestamp. */
  readonly timestampOffsetMs: number;
}

/** Packages any slice, in any order, so that consecutive slices make one unbroken stream. */
export interface Muxer {
  /** The extension of its files. */
  readonly extension: string;
  /** What must be read before any slice, if anything. */
  readonly init?: Uint8Array;
  /** The size of the result depends only on which samples of the loop the slice holds. */
  mux(slice: Slice): Uint8Array;
}
