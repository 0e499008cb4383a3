import { BitReader, BitWriter } from './bits';
import { escapeUnit, unescapeUnit } from './nal-units';
import type { ParameterSets, SliceParameters } from './parameter-sets';

/** Positions in bits, in the unescaped unit. */
interface BitRange {
  readonly start: number;
  readonly end: number;
}

/** A memory management control operation. */
export interface MarkingOperation extends BitRange {
  /** If it names a short-term reference picture, how far that one's frame number is behind the slice's. */
  readonly framesBack: number | undefined;
  /** Whether it releases every picture, and starts frame numbers afresh. */
  readonly isReset: boolean;
}

/** The header of a slice of a reference picture that is not an IDR picture. */
export interface SliceHeader {
  readonly frameNumber: number;
  /** Where frame numbers wrap. */
  readonly frameNumberLimit: number;
  readonly operations: readonly MarkingOperation[];
  /** All of `dec_ref_pic_marking`. */
  readonly marking: BitRange;
  /** In bits. */
  readonly size: number;
  readonly isCabac: boolean;
}

/** More than a header takes with every list full and weighted. */
const MAX_HEADER_BYTES = 2048;
const SLICE_TYPES = ['P', 'B', 'I', 'SP', 'SI'] as const;
/** How many codes follow each operation, by its number. */
const OPERAND_COUNTS: readonly number[] = [0, 1, 1, 2, 1, 0, 1];

/** Reads the syntax of H.264 section 7.3.3. Throws a RangeError for a header that it cannot read. */
export function readSliceHeader(unit: Uint8Array, parameterSets: ParameterSets): SliceHeader {
  const bits = new BitReader(unescapeUnit(unit.subarray(0, MAX_HEADER_BYTES)), 8);
  bits.skipGolombs(1); // First macroblock.
  const type = SLICE_TYPES[bits.readGolomb() % 5]!;
  const parameters = parameterSets.get(bits.readGolomb());
  const { frameNumberBits, orderCountBits, isCabac } = parameters;
  if (parameters.hasColourPlanes) bits.read(2);
  const frameNumber = bits.read(frameNumberBits);
  const isField = parameters.mayHaveFields && bits.readFlag();
  if (isField) bits.read(1);

  const bottomOrderCount = parameters.hasBottomFieldOrder && !isField ? 1 : 0;
  bits.read(orderCountBits);
  if (orderCountBits > 0) bits.skipGolombs(bottomOrderCount);
  if (parameters.hasOrderDeltas) bits.skipGolombs(1 + bottomOrderCount);
  if (parameters.hasRedundantCount) bits.skipGolombs(1);
  const isPredicted = type !== 'I' && type !== 'SI';
  if (isPredicted) skipReferenceLists(bits, parameters, type === 'B');

  const start = bits.position;
  const operations = bits.readFlag() ? readOperations(bits, isField) : [];
  const marking = { start, end: bits.position };

  if (isCabac && isPredicted) bits.skipGolombs(1); // Context table.
  bits.skipGolombs(1); // Quantiser.
  if (type === 'SP') bits.read(1);
  if (type === 'SP' || type === 'SI') bits.skipGolombs(1);
  if (parameters.hasDeblockingControl && bits.readGolomb() !== 1) bits.skipGolombs(2);
  return { frameNumber, frameNumberLimit: 2 ** frameNumberBits, operations, marking, size: bits.position, isCabac };
}

/** A copy of a slice with only some of its operations. With none, the decoder's sliding window takes over. */
export function withOperations(unit: Uint8Array, header: SliceHeader, kept: readonly MarkingOperation[]): Uint8Array {
  const source = unescapeUnit(unit);
  const out = new BitWriter(source.length + 1);
  out.copy(source, 0, header.marking.start);
  out.write(kept.length > 0 ? 1 : 0, 1);
  for (const { start, end } of kept) out.copy(source, start, end);
  if (kept.length > 0) out.write(1, 1); // The code for 0, which ends the list.
  out.copy(source, header.marking.end, header.size);
  // CABAC data starts on a byte. CAVLC data follows at once, so all of it moves.
  if (header.isCabac) out.alignWithOnes();
  out.copy(source, header.isCabac ? Math.ceil(header.size / 8) * 8 : header.size, source.length * 8);
  // Zeros after the stop bit are padding.
  const { bytes } = out;
  return escapeUnit(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));
}

function skipReferenceLists(bits: BitReader, parameters: SliceParameters, isB: boolean): void {
  if (isB) bits.read(1); // Direct mode.
  const defaults = parameters.defaultListSizes.slice(0, isB ? 2 : 1);
  const sizes = bits.readFlag() ? defaults.map(() => bits.readGolomb() + 1) : defaults;
  for (let list = 0; list < sizes.length; list++) {
    if (bits.readFlag()) while (bits.readGolomb() !== 3) bits.skipGolombs(1); // Reordering.
  }
  if (!(isB ? parameters.hasWeightedB : parameters.hasWeightedP)) return;
  bits.skipGolombs(parameters.hasChroma ? 2 : 1);
  for (let count = sizes[0]! + (sizes[1] ?? 0); count > 0; count--) {
    if (bits.readFlag()) bits.skipGolombs(2);
    if (parameters.hasChroma && bits.readFlag()) bits.skipGolombs(4);
  }
}

function readOperations(bits: BitReader, isField: boolean): MarkingOperation[] {
  const operations: MarkingOperation[] = [];
  for (;;) {
    const start = bits.position;
    const code = bits.readGolomb();
    if (code === 0) return operations;
    const operandCount = OPERAND_COUNTS[code];
    if (operandCount === undefined) throw new RangeError('an unknown marking operation');
    const [operand = 0] = Array.from({ length: operandCount }, () => bits.readGolomb());
    // Fields are numbered two to a frame, and the current one has the odd number.
    const distance = isField ? Math.ceil(operand / 2) : operand + 1;
    const framesBack = code === 1 || code === 3 ? distance : undefined;
    operations.push({ start, end: bits.position, framesBack, isReset: code === 5 });
  }
}
