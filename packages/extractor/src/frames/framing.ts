import type { Format } from '@exoweb/common';

/** What every kind of frame header says. */
export interface FrameHeader {
  /** The frame's size, with its header. */
  readonly byteLength: number;
  readonly sampleCount: number;
  readonly sampleRate: number;
  /** False for a frame that belongs in the sample of the one before. */
  readonly startsSample?: boolean;
}

/** How one codec marks its frames in a bare stream. */
export interface Framing<Header extends FrameHeader = FrameHeader> {
  /** For messages. */
  readonly name: string;
  /** How many bytes `readHeader` needs. */
  readonly headerBytes: number;
  /** The most frames that one sample can have. */
  readonly maxFramesPerSample: number;
  /** How many samples of each channel must be decoded before the sound is right. */
  readonly preRollSamples: number;
  readHeader(bytes: Uint8Array, offset: number): Header | undefined;
  /** What a decoder takes of a sample's frames, and in what format. An unchanged description is the same object. */
  unpack(header: Header, frames: Uint8Array): { readonly data: Uint8Array; readonly format: Format };
}

/** Every rate divides this, so times add up exactly through a change of rate. */
export const TICKS_PER_SECOND: number = 28_224_000;

/** How long a frame lasts. */
export function ticksOf({ sampleCount, sampleRate }: Pick<FrameHeader, 'sampleCount' | 'sampleRate'>): number {
  return sampleCount * (TICKS_PER_SECOND / sampleRate);
}

/** To the nearest microsecond. */
export function ticksToUs(ticks: number): number {
  return Math.round(ticks / (TICKS_PER_SECOND / 1e6));
}
