import { BitReader } from './bits';
import { NAL_TYPE, nalType } from './nal-units';

const SEI: number = 6;
const RECOVERY_POINT: number = 6;
const I_SLICE: number = 2;
/** An SEI unit that says that pictures are right, and exactly so, from this one on. */
const IMMEDIATE_RECOVERY: Uint8Array = Uint8Array.of(SEI, RECOVERY_POINT, 1, 0xc4, 0x80);

/**
 * The units of the picture on which decoding starts, with a recovery point added if it is an I picture that has none.
 * Broadcasts may leave it out, and Chromium refuses to start without it. Throws a RangeError on a damaged slice.
 */
export function withRecoveryPoint(units: readonly Uint8Array[]): readonly Uint8Array[] {
  const index = units.findIndex((unit) => nalType(unit) === NAL_TYPE.slice);
  // A first bit of one is a `recovery_frame_cnt` of zero.
  const isMarked = units.some((unit) => nalType(unit) === SEI && unit[1] === RECOVERY_POINT && unit[3]! >= 0x80);
  if (index < 0 || isMarked || units.some((unit) => nalType(unit) === NAL_TYPE.idrSlice)) return units;
  const bits = new BitReader(units[index]!, 8);
  bits.skipGolombs(1); // First macroblock.
  return bits.readGolomb() % 5 === I_SLICE
    ? [...units.slice(0, index), IMMEDIATE_RECOVERY, ...units.slice(index)]
    : units;
}
