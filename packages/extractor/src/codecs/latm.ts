import type { Format } from '@exoweb/common';
import { BitReader } from '../io/bit-reader';
import { malformed } from '../io/malformed';
import { parseAacConfig, readAacConfig } from './aac';

/** What a StreamMuxConfig says (ISO/IEC 14496-3, 1.7.3). */
export interface LatmConfig {
  readonly format: Format & { readonly sampleRate: number };
  readonly framesPerPacket: number;
  readonly packetsPerElement: number;
}

/** The AAC packets of one AudioMuxElement. */
export interface LatmElement {
  /** The same object as before, unless the configuration has changed. */
  readonly config: LatmConfig;
  readonly packets: readonly Uint8Array[];
}

/** Longer than any AudioSpecificConfig with a program config element and its comment. */
const MAX_CONFIG_BYTES: number = 320;

/**
 * Reads an AudioMuxElement, given the configuration in force. `undefined` if it relies on one that has not come. Throws
 * `container-malformed` if it is damaged, or holds several programs or layers, which no broadcast standard allows.
 */
export function readLatmElement(bytes: Uint8Array, known: LatmConfig | undefined): LatmElement | undefined {
  const reader = new BitReader(bytes, 'a LATM frame');
  const config = reader.readFlag() ? known : readConfig(reader, bytes, known);
  if (!config) return undefined;
  const packets = Array.from({ length: config.packetsPerElement }, () => {
    let size = 0;
    for (let byte = 0xff; byte === 0xff; size += byte) byte = reader.read(8);
    return takeBits(reader, bytes, 8 * size);
  });
  return { config, packets };
}

function readConfig(reader: BitReader, bytes: Uint8Array, known: LatmConfig | undefined): LatmConfig {
  const isVersion1 = reader.readFlag();
  if (isVersion1 && reader.readFlag()) throw unreadable();
  if (isVersion1) readValue(reader); // buffer fullness
  const hasOneFraming = reader.readFlag();
  const packetsPerElement = reader.read(6) + 1;
  if (!hasOneFraming || reader.read(7) !== 0) throw unreadable();
  const description = takeBits(reader, bytes, isVersion1 ? readValue(reader) : measureConfig(reader, bytes));
  if (reader.read(3) !== 0) throw unreadable(); // frame length type
  reader.skip(8);
  if (reader.readFlag()) {
    // The length of other data.
    if (isVersion1) readValue(reader);
    else while (reader.read(9) > 0xff);
  }
  if (reader.readFlag()) reader.skip(8); // checksum
  if (known?.packetsPerElement === packetsPerElement && String(known.format.description) === String(description)) {
    return known;
  }
  const { framesPerPacket = 1024, ...fields } = parseAacConfig(description);
  return { format: { type: 'audio', ...fields, description }, framesPerPacket, packetsPerElement };
}

/** The size in bits of the AudioSpecificConfig that is next, which only reading it can tell. */
function measureConfig(reader: BitReader, bytes: Uint8Array): number {
  const aligned = copyBits(bytes, 8 * bytes.length - reader.bitsLeft, Math.min(reader.bitsLeft, 8 * MAX_CONFIG_BYTES));
  const configReader = new BitReader(aligned, 'the AAC configuration');
  if (readAacConfig(configReader, 'embedded').framesPerPacket === undefined) throw unreadable();
  return 8 * aligned.length - configReader.bitsLeft;
}

function readValue(reader: BitReader): number {
  return reader.read(8 * (reader.read(2) + 1));
}

function takeBits(reader: BitReader, bytes: Uint8Array, bitCount: number): Uint8Array {
  const start = 8 * bytes.length - reader.bitsLeft;
  reader.skip(bitCount);
  return copyBits(bytes, start, bitCount);
}

function copyBits(bytes: Uint8Array, start: number, bitCount: number): Uint8Array {
  const copy = new Uint8Array(Math.ceil(bitCount / 8));
  const shift = start & 7;
  for (let i = 0, from = start >> 3; i < copy.length; i++, from++) {
    copy[i] = (bytes[from]! << shift) | ((bytes[from + 1] ?? 0) >> (8 - shift));
  }
  if (bitCount & 7) copy[copy.length - 1]! &= 0xff00 >> (bitCount & 7);
  return copy;
}

function unreadable(): Error {
  return malformed('the LATM stream is laid out in a way that cannot be read');
}
