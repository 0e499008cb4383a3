import type { Format } from '@exoweb/common';
import { configurationUnits, joinUnits, NAL_TYPE, nalType, splitUnits } from './nal-units';
import { ParameterSets } from './parameter-sets';
import { withRecoveryPoint } from './recovery-point';
import { readSliceHeader, withOperations } from './slice-header';

/**
 * Lets a decoder start on an H.264 keyframe that is not an IDR picture. The slices after one may tell the decoder to
 * release reference pictures from before it. Chromium's software decoder fails on being told of a picture that it never
 * had, so those operations are taken out. They change no pixel.
 *
 * One instance serves one run of samples, from the keyframe on, in decode order.
 */
export class OpenGopRepair {
  readonly #description: Uint8Array | undefined;
  #parameterSets: ParameterSets | undefined;
  #lastFrameNumber: number | undefined;
  /** How far frame numbers have advanced since the keyframe. */
  #framesSinceStart: number = 0;
  #isOver: boolean;

  constructor({ codec, description }: Format) {
    this.#description = description;
    this.#isOver = !/^avc[13]/.test(codec);
  }

  /** Returns the next sample's data as the decoder should have it: nearly always the same array. */
  repair(data: Uint8Array): Uint8Array {
    if (this.#isOver) return data;
    try {
      const lengthSize = this.#description && ((this.#description[4] ?? 3) & 3) + 1;
      const units = splitUnits(data, lengthSize);
      const marked = this.#lastFrameNumber === undefined ? withRecoveryPoint(units) : units;
      const repaired = marked.map((unit) => this.#repairUnit(unit));
      return repaired.every((unit, index) => unit === units[index]) ? data : joinUnits(repaired, lengthSize);
    } catch (thrown) {
      if (!(thrown instanceof RangeError)) throw thrown;
      // The decoder is the judge of what cannot be read here.
      this.#isOver = true;
      return data;
    }
  }

  #repairUnit(unit: Uint8Array): Uint8Array {
    const type = nalType(unit);
    if (type === NAL_TYPE.idrSlice) this.#isOver = true;
    if (this.#isOver) return unit;
    this.#parameterSets ??= readParameterSets(this.#description);
    this.#parameterSets.add(unit);
    const isReference = ((unit[0] ?? 0) & 0x60) !== 0;
    if (type !== NAL_TYPE.slice || !isReference) return unit;

    const header = readSliceHeader(unit, this.#parameterSets);
    const { frameNumber, frameNumberLimit, operations } = header;
    this.#framesSinceStart +=
      (frameNumber - (this.#lastFrameNumber ?? frameNumber) + frameNumberLimit) % frameNumberLimit;
    this.#lastFrameNumber = operations.some(({ isReset }) => isReset) ? 0 : frameNumber;
    // No short-term picture outlives a whole turn of the frame numbers.
    this.#isOver = this.#framesSinceStart >= frameNumberLimit;
    const kept = operations.filter(({ framesBack = 0 }) => framesBack <= this.#framesSinceStart);
    return kept.length === operations.length ? unit : withOperations(unit, header, kept);
  }
}

function readParameterSets(description: Uint8Array | undefined): ParameterSets {
  const parameterSets = new ParameterSets();
  for (const unit of description ? configurationUnits(description) : []) parameterSets.add(unit);
  return parameterSets;
}
