import type { Sample, SpliceEntry, SpliceInsert, SpliceSegmentation } from '@exoweb/common';
import { BitReader } from '../io/bit-reader';
import { asMetadata, copyOf, damaged } from './sample-reading';

/** What a command holds. Its time is in ticks, before the section's adjustment. */
interface Command {
  readonly time?: number | 'now';
  readonly insert?: SpliceInsert;
}

const TABLE_ID: number = 0xfc;
const TICKS_PER_MS: number = 90;
const CLOCK_PERIOD: number = 2 ** 33;
/** Old encoders leave the length of a command unstated. */
const UNSTATED_LENGTH: number = 0xfff;
const SEGMENTATION_TAG: number = 2;
/** `CUEI`, which marks a descriptor as one of the standard's own. */
const STANDARD_IDENTIFIER: number = 0x4355_4549;
const COMMANDS: Readonly<Record<number, SpliceEntry['command']>> = {
  0x00: 'null',
  0x04: 'schedule',
  0x05: 'insert',
  0x06: 'time-signal',
  0x07: 'bandwidth-reservation',
  0xff: 'private',
};

/** Reads the splice information section in a sample, and relates its time to the sample's. */
export function parseSpliceSection({
  data,
  documentTimeUs = 0,
}: Pick<Sample, 'data' | 'documentTimeUs'>): SpliceEntry[] {
  const now = Math.round((documentTimeUs * TICKS_PER_MS) / 1000);
  const getTicksUntil = (time: number): number => {
    // The clock wraps every 26.5 hours, so the nearest reading is the one that is meant.
    const ticks = time - now;
    return ticks - Math.round(ticks / CLOCK_PERIOD) * CLOCK_PERIOD;
  };
  return [asMetadata(() => readSpliceSection(data, getTicksUntil))];
}

/** Reads a section. `getTicksUntil` says how far off a time on the stream's 90 kHz clock is. */
export function readSpliceSection(bytes: Uint8Array, getTicksUntil: (time: number) => number): SpliceEntry {
  const data = checkSection(bytes);
  const reader = new BitReader(data.subarray(3, -4), 'a SCTE-35 section');
  // Another version of the protocol may be laid out in any way.
  if (reader.read(8) !== 0) return { type: 'scte35', command: 'unknown', segmentations: [], data };
  if (reader.readFlag()) return { type: 'scte35', command: 'encrypted', segmentations: [], data };
  reader.skip(6);
  const adjustment = reader.read(33);
  reader.skip(20);
  const length = reader.read(12);
  const command = COMMANDS[reader.read(8)] ?? 'unknown';
  const isDelimited = length !== UNSTATED_LENGTH;
  const body = isDelimited ? new BitReader(reader.readBytes(length), 'a SCTE-35 command') : reader;
  const { time, insert }: Command =
    command === 'insert' ? readInsert(body) : command === 'time-signal' ? { time: readTime(body) ?? 'now' } : {};
  const hasFoundEnd = isDelimited || !['schedule', 'private', 'unknown'].includes(command);
  const segmentations = hasFoundEnd ? readSegmentations(reader.readBytes(reader.read(16))) : [];
  const timeUntilSpliceMs =
    time === undefined ? undefined : time === 'now' ? 0 : getTicksUntil(time + adjustment) / TICKS_PER_MS;
  return { type: 'scte35', command, timeUntilSpliceMs, insert, segmentations, data };
}

/** Returns the section without any stuffing after it. */
function checkSection(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== TABLE_ID) throw damaged('a SCTE-35 sample is not a splice information section');
  const length = 3 + (((bytes[1] ?? 0) & 0x0f) << 8) + (bytes[2] ?? 0);
  if (length > bytes.length) throw damaged('a SCTE-35 section is cut short');
  const section = copyOf(bytes.subarray(0, length));
  let crc = -1;
  for (const byte of section) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  }
  if (crc !== 0) throw damaged('a SCTE-35 section fails its checksum');
  return section;
}

function readTime(reader: BitReader): number | undefined {
  const isSpecified = reader.readFlag();
  reader.skip(isSpecified ? 6 : 7);
  return isSpecified ? reader.read(33) : undefined;
}

/** An insert and a segmentation descriptor start alike. */
function readEvent(reader: BitReader): { readonly eventId: number; readonly isCancelled: boolean } {
  const event = { eventId: reader.read(32), isCancelled: reader.readFlag() };
  reader.skip(7);
  return event;
}

function readInsert(reader: BitReader): Command {
  const event = readEvent(reader);
  if (event.isCancelled) return { insert: event };
  const isOutOfNetwork = reader.readFlag();
  const isWholeProgram = reader.readFlag();
  const hasDuration = reader.readFlag();
  const isImmediate = reader.readFlag();
  reader.skip(4);
  let time: Command['time'] = isImmediate ? 'now' : undefined;
  // Where the tracks are spliced one by one, the first time stands for all.
  for (let count = isWholeProgram ? 1 : reader.read(8); count > 0; count--) {
    if (!isWholeProgram) reader.skip(8);
    const trackTime = isImmediate ? undefined : readTime(reader);
    time ??= trackTime;
  }
  const breakFields = hasDuration ? readBreak(reader) : {};
  const avail = { programId: reader.read(16), availNumber: reader.read(8), availCount: reader.read(8) };
  return { time, insert: { ...event, isOutOfNetwork, isImmediate, ...breakFields, ...avail } };
}

function readBreak(reader: BitReader): Pick<SpliceInsert, 'returnsAutomatically' | 'breakDurationMs'> {
  const returnsAutomatically = reader.readFlag();
  reader.skip(6);
  return { returnsAutomatically, breakDurationMs: reader.read(33) / TICKS_PER_MS };
}

function readSegmentations(descriptors: Uint8Array): SpliceSegmentation[] {
  const segmentations: SpliceSegmentation[] = [];
  for (const loop = new BitReader(descriptors, 'the list of SCTE-35 descriptors'); loop.bitsLeft > 0;) {
    const tag = loop.read(8);
    const reader = new BitReader(loop.readBytes(loop.read(8)), 'a SCTE-35 segmentation descriptor');
    if (tag === SEGMENTATION_TAG && reader.read(32) === STANDARD_IDENTIFIER) {
      segmentations.push(readSegmentation(reader));
    }
  }
  return segmentations;
}

function readSegmentation(reader: BitReader): SpliceSegmentation {
  const event = readEvent(reader);
  if (event.isCancelled) return event;
  const isWholeProgram = reader.readFlag();
  const hasDuration = reader.readFlag();
  reader.skip(6);
  if (!isWholeProgram) reader.skip(48 * reader.read(8));
  return {
    ...event,
    durationMs: hasDuration ? reader.read(40) / TICKS_PER_MS : undefined,
    upid: { type: reader.read(8), data: copyOf(reader.readBytes(reader.read(8))) },
    typeId: reader.read(8),
    segmentNumber: reader.read(8),
    segmentCount: reader.read(8),
  };
}
