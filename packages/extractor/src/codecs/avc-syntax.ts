import { unlessMalformed } from '../io/malformed';
import { parseAvcSps, type AvcSps } from './avc';
import {
  readFrameDurationUs,
  skipChromaLocation,
  type CodedPicture,
  type NalSyntax,
  type Sequence,
  type UnitRole,
} from './nal-syntax';
import { listMissingSets, ParameterSetStore } from './parameter-set-store';
import { nalReader } from './sequence-parameters';
import { twoDigits } from './video-config';

const SLICE: number = 1;
const PARTITION_A: number = 2;
const IDR_SLICE: number = 5;
const SEI: number = 6;
const SPS: number = 7;
const PPS: number = 8;
const DELIMITER: number = 9;
const RECOVERY_POINT: number = 6;
/** I and SI, modulo five. */
const INTRA_SLICE_TYPES: readonly number[] = [2, 4];

interface Pps {
  readonly id: number;
  readonly spsId: number;
}

/** Finds the pictures of an H.264 byte stream (ITU-T H.264, 7.4.1.2). */
export class AvcSyntax implements NalSyntax {
  readonly #sequences: ParameterSetStore<AvcSps & Sequence> = new ParameterSetStore(31, readSequence);
  readonly #pictureSets: ParameterSetStore<Pps> = new ParameterSetStore(255, readPps);
  #recovery: 'immediate' | 'gradual' | undefined;

  roleOf(head: Uint8Array): UnitRole {
    const type = head[0]! & 0x1f;
    // A first bit of one is a `first_mb_in_slice` of zero.
    if (type === SLICE || type === PARTITION_A || type === IDR_SLICE) return head[1]! & 0x80 ? 'first-slice' : 'slice';
    if (type === DELIMITER) return 'delimiter';
    return (type >= SEI && type <= PPS) || (type >= 14 && type <= 18) ? 'prefix' : 'other';
  }

  readPrefix(unit: Uint8Array): void {
    const type = unit[0]! & 0x1f;
    if (type === SPS) this.#sequences.add(unit);
    else if (type === PPS) this.#pictureSets.add(unit);
    else if (type === SEI) this.#recovery ??= findRecoveryPoint(unit);
  }

  readPicture(head: Uint8Array): CodedPicture | undefined {
    const reader = nalReader(head, 'an H.264 slice header');
    reader.skip(9);
    const isIntra = INTRA_SLICE_TYPES.includes(reader.readGolomb(9) % 5);
    const sequence = this.#sequences.get(this.#pictureSets.get(reader.readGolomb())?.spsId ?? -1);
    if (!sequence) return undefined;
    const isIdr = (head[0]! & 0x1f) === IDR_SLICE;
    if (sequence.hasColourPlanes) reader.skip(2);
    const frameNumber = reader.read(sequence.frameNumberBits);
    const field = sequence.hasFields && reader.readFlag() ? { frameNumber, isBottom: reader.readFlag() } : undefined;
    if (isIdr) reader.readGolomb();
    // Later pictures may refer to ones before a plain I picture. Broadcasts mark those that are safe to start on with a
    // recovery point, or at least by repeating the sequence parameter set.
    const isMarked = this.#recovery !== undefined || this.#sequences.isFresh;
    const isKeyframe = isIdr || this.#recovery === 'immediate' || (isIntra && isMarked);
    return {
      sequence,
      isKeyframe,
      isIdr,
      // The count is in fields.
      order: reader.read(sequence.orderBits) >> 1,
      orderRange: (1 << sequence.orderBits) >> 1,
      field,
      missingSets: isKeyframe ? listMissingSets([this.#sequences, this.#pictureSets]) : [],
    };
  }

  restart(): void {
    this.#recovery = undefined;
    this.#sequences.isFresh = this.#pictureSets.isFresh = false;
  }
}

function readSequence(unit: Uint8Array): AvcSps & Sequence {
  const sps = parseAvcSps(unit);
  const { usabilityRest: reader } = sps;
  const codec = `avc1.${Array.from(unit.subarray(1, 4), (byte) => twoDigits(byte, 16)).join('')}`;
  const frameDurationUs =
    reader &&
    unlessMalformed(() => {
      skipChromaLocation(reader);
      return readFrameDurationUs(reader, 2);
    });
  return { ...sps, format: { type: 'video', codec, ...sps.picture }, frameDurationUs };
}

function readPps(unit: Uint8Array): Pps {
  const reader = nalReader(unit, 'the H.264 picture parameter set');
  reader.skip(8);
  return { id: reader.readGolomb(), spsId: reader.readGolomb() };
}

function findRecoveryPoint(unit: Uint8Array): 'immediate' | 'gradual' | undefined {
  let offset = 1;
  const readByte = (): number => {
    if (unit[offset] === 3 && unit[offset - 1] === 0 && unit[offset - 2] === 0) offset++;
    return unit[offset++] ?? 0;
  };
  const readNumber = (): number => {
    for (let value = 0; ;) {
      const byte = readByte();
      value += byte;
      if (byte < 0xff) return value;
    }
  };
  while (offset + 2 < unit.length) {
    const type = readNumber();
    let size = readNumber();
    // A first bit of one is a `recovery_frame_cnt` of zero.
    if (type === RECOVERY_POINT) return readByte() & 0x80 ? 'immediate' : 'gradual';
    while (size-- > 0 && offset < unit.length) readByte();
  }
  return undefined;
}
