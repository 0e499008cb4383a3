import { ByteReader } from '../io/byte-reader';
import { unlessMalformed } from '../io/malformed';
import { describeStream, type Descriptor, type StreamEntry } from './stream-types';

/** A program, as the program association table lists it. */
export interface ProgramAddress {
  readonly number: number;
  readonly mapPid: number;
}

/** The streams of a program that are of a known kind. */
export interface ProgramMap {
  readonly number: number;
  readonly entries: readonly StreamEntry[];
}

const PAT_TABLE: number = 0;
const PMT_TABLE: number = 2;
const HEADER_BYTES: number = 8;
const CRC_BYTES: number = 4;

/** Reads a section of the program association table. `undefined` for any other, and one not yet in force. */
export function readProgramList(section: Uint8Array): ProgramAddress[] | undefined {
  const reader = openTable(section, PAT_TABLE);
  if (!reader) return undefined;
  const programs: ProgramAddress[] = [];
  while (reader.bytesLeft >= 4) programs.push({ number: reader.uint16(), mapPid: reader.uint16() & 0x1fff });
  // Number zero is the network's own information.
  return programs.filter(({ number }) => number !== 0);
}

/** Reads a program map section. `undefined` for any other, one not yet in force, and one that is damaged. */
export function readProgramMap(section: Uint8Array): ProgramMap | undefined {
  const reader = openTable(section, PMT_TABLE);
  if (!reader) return undefined;
  return unlessMalformed(() => {
    const programDescriptors = readDescriptors(reader.skip(2));
    const entries: StreamEntry[] = [];
    while (reader.bytesLeft >= 5) {
      const [streamType, pid] = [reader.uint8(), reader.uint16() & 0x1fff];
      const entry = describeStream({ pid, streamType, descriptors: readDescriptors(reader), programDescriptors });
      if (entry && !entries.some((other) => other.pid === pid)) entries.push(entry);
    }
    return { number: (section[3]! << 8) | section[4]!, entries };
  });
}

/** The section's CRC, which tells one table from another even where a muxer does not change the version. */
export function checksumOf(section: Uint8Array): number {
  const at = section.length - CRC_BYTES;
  return (section[at]! << 24) | (section[at + 1]! << 16) | (section[at + 2]! << 8) | section[at + 3]!;
}

function openTable(section: Uint8Array, tableId: number): ByteReader | undefined {
  if (section[0] !== tableId || (section[5]! & 1) === 0) return undefined;
  return new ByteReader(section.subarray(HEADER_BYTES, -CRC_BYTES), 'a program table');
}

function readDescriptors(reader: ByteReader): Descriptor[] {
  const bytes = reader.bytes(reader.uint16() & 0x0fff);
  const descriptors: Descriptor[] = [];
  for (let at = 0; at + 2 <= bytes.length; at += 2 + bytes[at + 1]!) {
    descriptors.push({ tag: bytes[at]!, body: bytes.subarray(at + 2, at + 2 + bytes[at + 1]!) });
  }
  return descriptors;
}
