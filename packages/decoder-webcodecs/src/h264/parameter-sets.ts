import { BitReader } from './bits';
import { NAL_TYPE, nalType, unescapeUnit } from './nal-units';

/** The part of a sequence parameter set that shapes slice headers. */
interface SequenceParameters {
  readonly hasColourPlanes: boolean;
  readonly hasChroma: boolean;
  readonly frameNumberBits: number;
  /** The size of `pic_order_cnt_lsb`, or 0 if slices have none. */
  readonly orderCountBits: number;
  readonly hasOrderDeltas: boolean;
  readonly mayHaveFields: boolean;
}

/** The same for a picture parameter set. */
interface PictureParameters {
  readonly sequenceId: number;
  readonly isCabac: boolean;
  readonly hasBottomFieldOrder: boolean;
  readonly defaultListSizes: readonly number[];
  readonly hasWeightedP: boolean;
  readonly hasWeightedB: boolean;
  readonly hasDeblockingControl: boolean;
  readonly hasRedundantCount: boolean;
}

/** What decides which fields a slice header has. */
export type SliceParameters = SequenceParameters & PictureParameters;

/** The profiles whose sequence parameter sets have no chroma format: Baseline, Main and Extended. */
const PLAIN_PROFILES: readonly number[] = [66, 77, 88];

/** The parameter sets of a stream, by id. Its methods throw a RangeError for what they cannot read. */
export class ParameterSets {
  readonly #sequences: Map<number, SequenceParameters> = new Map();
  readonly #pictures: Map<number, PictureParameters> = new Map();

  /** Takes note of a unit, if it is a parameter set. */
  add(unit: Uint8Array): void {
    const type = nalType(unit);
    if (type !== NAL_TYPE.sequenceParameters && type !== NAL_TYPE.pictureParameters) return;
    const bits = new BitReader(unescapeUnit(unit), 8);
    if (type === NAL_TYPE.pictureParameters) {
      this.#pictures.set(bits.readGolomb() & 0xff, readPicture(bits));
    } else {
      const profile = bits.read(24) >> 16;
      this.#sequences.set(bits.readGolomb() & 0x1f, readSequence(bits, profile));
    }
  }

  get(pictureId: number): SliceParameters {
    const picture = this.#pictures.get(pictureId);
    const sequence = picture && this.#sequences.get(picture.sequenceId);
    if (!sequence) throw new RangeError('a parameter set is missing');
    return { ...sequence, ...picture };
  }
}

function readSequence(bits: BitReader, profile: number): SequenceParameters {
  let chromaFormat = 1;
  let hasColourPlanes = false;
  if (!PLAIN_PROFILES.includes(profile)) {
    chromaFormat = bits.readGolomb();
    hasColourPlanes = chromaFormat === 3 && bits.readFlag();
    bits.skipGolombs(2); // Bit depths.
    bits.read(1); // Transform bypass.
    const listCount = !bits.readFlag() ? 0 : chromaFormat === 3 ? 12 : 8;
    for (let i = 0; i < listCount; i++) if (bits.readFlag()) skipScalingList(bits, i < 6 ? 16 : 64);
  }
  const frameNumberBits = bits.readGolomb() + 4;
  const orderType = bits.readGolomb();
  const orderCountBits = orderType === 0 ? bits.readGolomb() + 4 : 0;
  const hasOrderDeltas = orderType === 1 && !bits.readFlag();
  if (orderType === 1) {
    bits.skipGolombs(2); // Order offsets, and then their cycle.
    bits.skipGolombs(bits.readGolomb());
  }
  bits.skipGolombs(1); // Reference count.
  bits.read(1); // Whether frame numbers may have gaps.
  bits.skipGolombs(2); // Size.
  const hasChroma = chromaFormat !== 0 && !hasColourPlanes;
  const mayHaveFields = !bits.readFlag();
  return { hasColourPlanes, hasChroma, frameNumberBits, orderCountBits, hasOrderDeltas, mayHaveFields };
}

function skipScalingList(bits: BitReader, size: number): void {
  for (let i = 0, scale = 8; i < size && scale !== 0; i++) {
    const code = bits.readGolomb();
    scale = (scale + (code % 2 === 1 ? (code + 1) / 2 : -code / 2)) & 0xff;
  }
}

function readPicture(bits: BitReader): PictureParameters {
  const sequenceId = bits.readGolomb();
  const isCabac = bits.readFlag();
  const hasBottomFieldOrder = bits.readFlag();
  if (bits.readGolomb() > 0) throw new RangeError('slice groups are not supported');
  const defaultListSizes = [bits.readGolomb() + 1, bits.readGolomb() + 1];
  const hasWeightedP = bits.readFlag();
  const hasWeightedB = bits.read(2) === 1;
  bits.skipGolombs(3); // Quantisers.
  const hasDeblockingControl = bits.readFlag();
  bits.read(1); // Constrained intra prediction.
  const hasRedundantCount = bits.readFlag();
  return {
    sequenceId,
    isCabac,
    hasBottomFieldOrder,
    defaultListSizes,
    hasWeightedP,
    hasWeightedB,
    hasDeblockingControl,
    hasRedundantCount,
  };
}
