/** How one sample is encrypted. */
export interface SampleEncryption {
  readonly keyId: Uint8Array;
  /** The key, if the media gives it out, as an HLS playlist with identity keys does. */
  readonly key?: Uint8Array;
  readonly iv: Uint8Array;
  /** Alternating clear and encrypted runs. Absent if the whole sample is encrypted, and empty if the codec decides. */
  readonly subsamples?: readonly { readonly clearBytes: number; readonly encryptedBytes: number }[];
  /** For pattern schemes, how many 16-byte blocks are encrypted and then skipped. */
  readonly pattern?: { readonly encryptedBlocks: number; readonly clearBlocks: number };
}

/** One coded frame or packet. */
export interface Sample {
  /**
   * Presentation time in the period. Media that only primes the decoder has a negative time: the pictures before an edit
   * list's start, an audio encoder's delay, Opus pre-skip. For audio it is the time of the packet's first decoded frame,
   * before any trimming.
   */
  readonly timeUs: number;
  readonly durationUs?: number;
  /** Whether decoding can start here. */
  readonly isKeyframe: boolean;
  /** Never written to once emitted. It may be a view of a larger buffer that other samples share. */
  readonly data: Uint8Array;
  /** How many of this audio packet's first decoded frames only prime the decoder, where a negative time cannot say so. */
  readonly trimStartFrames?: number;
  /** How many of this audio packet's last decoded frames are encoder padding, and not to be played. */
  readonly trimEndFrames?: number;
  readonly encryption?: SampleEncryption;
  /** If `data` has times in it, as a subtitle document does: the one among them that is `timeUs`. Zero by default. */
  readonly documentTimeUs?: number;
}
