import type { Format, Sample } from '@exoweb/common';
import { NAL_TYPE, nalType, splitUnits } from './nal-units';

/** Whether a sample is known to be an H.264 IDR picture, at which a decoder lets go of all earlier ones. */
export function isIdrPicture({ data }: Sample, { codec, description }: Format): boolean {
  if (!/^avc[13]/.test(codec)) return false;
  try {
    const units = splitUnits(data, description && ((description[4] ?? 3) & 3) + 1);
    return units.some((unit) => nalType(unit) === NAL_TYPE.idrSlice);
  } catch (thrown) {
    if (thrown instanceof RangeError) return false;
    throw thrown;
  }
}
