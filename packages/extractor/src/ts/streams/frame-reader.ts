import type { Format, Sample } from '@exoweb/common';

/** A sample whose times have yet to be rounded, with the format that its own bytes give. */
export interface Frame extends Sample {
  /** The same object from frame to frame, for as long as nothing changes. */
  readonly format: Format;
  /** How much of its start only primes the decoder. */
  readonly primingUs?: number;
}

/** Receives what a FrameReader finds. */
export interface FrameSink {
  /** Gives the format of a frame that is not whole yet. */
  format(format: Format): void;
  frame(frame: Frame): void;
  /** Says that some of the stream was left out, and why. */
  damage(cause: string): void;
}

/** Cuts the payloads of one stream's PES packets into frames, which need not keep to the packets' bounds. */
export interface FrameReader {
  /** `timeUs` is that of the first frame to start in the packet. */
  startPes(timeUs: number | undefined): void;
  append(view: DataView, start: number, end: number): void;
  /** The packet has reached the length that it stated. */
  endPes(length: number): void;
  /** The input pauses at the end of a packet. Gives what is whole, and keeps what may go on. */
  pause(): void;
  /** Gives what is held, if it may be whole, as nothing follows it. */
  flush(): void;
  /** Drops what is held, as the next packet does not follow it. What has been learnt of the stream stays. */
  reset(): void;
}
