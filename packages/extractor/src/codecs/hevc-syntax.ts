import type { BitReader } from '../io/bit-reader';
import { unlessMalformed } from '../io/malformed';
import { parseHevcSps, readHevcCodec, type HevcSps } from './hevc';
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

const FIRST_RANDOM_ACCESS: number = 16;
const IDR_TYPES: readonly number[] = [19, 20];
const LAST_RANDOM_ACCESS: number = 21;
const VPS: number = 32;
const SPS: number = 33;
const PPS: number = 34;
const DELIMITER: number = 35;
const PREFIX_SEI: number = 39;

interface Pps {
  readonly id: number;
  readonly spsId: number;
  readonly hasOutputFlag: boolean;
  readonly extraHeaderBits: number;
}

/** Finds the pictures of an HEVC byte stream (ITU-T H.265, 7.4.2.4.4). Higher layers stay with their base picture. */
export class HevcSyntax implements NalSyntax {
  readonly #videoSets: ParameterSetStore<{ readonly id: number }> = new ParameterSetStore(15, (unit) => ({
    id: (unit[2] ?? 0) >> 4,
  }));
  readonly #sequences: ParameterSetStore<HevcSps & Sequence> = new ParameterSetStore(15, readSequence);
  readonly #pictureSets: ParameterSetStore<Pps> = new ParameterSetStore(63, readPps);

  roleOf(head: Uint8Array): UnitRole {
    const type = typeOf(head);
    const isBaseLayer = (head[0]! & 1) === 0 && head[1]! >> 3 === 0;
    if (type <= LAST_RANDOM_ACCESS) return isBaseLayer && head[2]! & 0x80 ? 'first-slice' : 'slice';
    if (!isBaseLayer) return 'other';
    if (type === DELIMITER) return 'delimiter';
    return (type >= VPS && type <= PPS) || type === PREFIX_SEI ? 'prefix' : 'other';
  }

  readPrefix(unit: Uint8Array): void {
    const type = typeOf(unit);
    if (type === VPS) this.#videoSets.add(unit);
    else if (type === SPS) this.#sequences.add(unit);
    else if (type === PPS) this.#pictureSets.add(unit);
  }

  readPicture(head: Uint8Array): CodedPicture | undefined {
    const type = typeOf(head);
    const isKeyframe = type >= FIRST_RANDOM_ACCESS;
    const isIdr = IDR_TYPES.includes(type);
    const reader = nalReader(head, 'an HEVC slice header');
    reader.skip(isKeyframe ? 18 : 17);
    const pps = this.#pictureSets.get(reader.readGolomb());
    const sequence = pps && this.#sequences.get(pps.spsId);
    if (!sequence) return undefined;
    reader.skip(pps.extraHeaderBits);
    reader.readGolomb(); // slice_type
    reader.skip((pps.hasOutputFlag ? 1 : 0) + (sequence.hasColourPlanes ? 2 : 0));
    return {
      sequence,
      isKeyframe,
      isIdr,
      order: isIdr ? 0 : reader.read(sequence.orderBits),
      orderRange: sequence.orderBits && 1 << sequence.orderBits,
      missingSets: isKeyframe ? listMissingSets([this.#videoSets, this.#sequences, this.#pictureSets]) : [],
    };
  }

  restart(): void {
    this.#videoSets.isFresh = this.#sequences.isFresh = this.#pictureSets.isFresh = false;
  }
}

function typeOf(unit: Uint8Array): number {
  return (unit[0]! >> 1) & 0x3f;
}

function readSequence(unit: Uint8Array): HevcSps & Sequence {
  const sps = parseHevcSps(unit);
  const { usabilityRest } = sps;
  const reader = nalReader(unit, 'the HEVC sequence parameter set');
  reader.skip(24);
  return {
    ...sps,
    format: { type: 'video', codec: readHevcCodec(reader, 'hev1'), ...sps.picture },
    frameDurationUs: usabilityRest && unlessMalformed(() => readTiming(usabilityRest)),
  };
}

function readTiming(reader: BitReader): number | undefined {
  skipChromaLocation(reader);
  reader.skip(3);
  if (reader.readFlag()) for (let i = 0; i < 4; i++) reader.readGolomb(); // default display window
  return readFrameDurationUs(reader, 1);
}

function readPps(unit: Uint8Array): Pps {
  const reader = nalReader(unit, 'the HEVC picture parameter set');
  reader.skip(16);
  const ids = { id: reader.readGolomb(), spsId: reader.readGolomb() };
  reader.skip(1);
  return { ...ids, hasOutputFlag: reader.readFlag(), extraHeaderBits: reader.read(3) };
}
