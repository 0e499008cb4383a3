import type { Format } from '@exoweb/common';
import type { BitReader } from '../io/bit-reader';

/**
 * What a NAL unit means for the bounds of an access unit. A `delimiter` or `prefix` comes before the slices of its
 * picture. `other` stays with whatever came before it.
 */
export type UnitRole = 'delimiter' | 'prefix' | 'first-slice' | 'slice' | 'other';

/** What a sequence parameter set gives to every picture that uses it. */
export interface Sequence {
  /** The same object for as long as the set is repeated unchanged. */
  readonly format: Format;
  readonly frameDurationUs: number | undefined;
}

/** What the first slice of a picture says. */
export interface CodedPicture {
  readonly sequence: Sequence;
  readonly isKeyframe: boolean;
  /** Whether it is an IDR picture, which is shown after all that came before and starts the order count again. */
  readonly isIdr: boolean;
  /** Its place in the order of showing, in frames, modulo `orderRange`. */
  readonly order: number;
  /** Zero if the order is not known. */
  readonly orderRange: number;
  /** Present if it is one field. Two in a row with one frame number and opposite parity make a frame. */
  readonly field?: { readonly frameNumber: number; readonly isBottom: boolean };
  /** Parameter sets that a decoder needs in order to start here, and that did not come with the picture. */
  readonly missingSets: readonly Uint8Array[];
}

/** Reads the NAL units of one H.264 or HEVC stream, in order. The reading methods throw `container-malformed`. */
export interface NalSyntax {
  /** `head` is the first `NAL_HEAD_BYTES` of a unit, or all of a shorter one. */
  roleOf(head: Uint8Array): UnitRole;
  /** Takes the whole of a `prefix` unit. */
  readPrefix(unit: Uint8Array): void;
  /** Reads the head of a `first-slice` unit. `undefined` if its parameter sets have not come. */
  readPicture(head: Uint8Array): CodedPicture | undefined;
  /** Forgets the prefix units since the last picture, as what comes next does not follow them. */
  restart(): void;
}

/** Enough of a slice to hold every field of its header that is read. */
export const NAL_HEAD_BYTES: number = 20;

/** Skips the chroma sample locations of video usability information. */
export function skipChromaLocation(reader: BitReader): void {
  if (!reader.readFlag()) return;
  reader.readGolomb();
  reader.readGolomb();
}

/** Reads the optional timing of video usability information. Some encoders state their clock there, and not a rate. */
export function readFrameDurationUs(reader: BitReader, ticksPerFrame: number): number | undefined {
  if (!reader.readFlag()) return undefined;
  const durationUs = (1e6 * ticksPerFrame * reader.read(32)) / reader.read(32);
  return durationUs >= 1e6 / 300 && durationUs <= 1e6 ? durationUs : undefined;
}
