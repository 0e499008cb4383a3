import { ByteReader } from '../io/byte-reader';
import { unlessMalformed } from '../io/malformed';
import { hasText } from '../io/waiting-read';
import type { Frame } from './frame-reader';

/** A point of a table of contents. */
export interface Landmark {
  /** How far through the frames it is, from 0 to 1. */
  readonly progress: number;
  readonly position: number;
}

/** What an encoder says of the whole stream, in a Xing, Info or VBRI frame that comes first and holds no sound. */
export interface Summary {
  readonly isConstantBitrate: boolean;
  /** How many frames follow. */
  readonly frameCount?: number;
  /** The offset after the last frame. */
  readonly end?: number;
  /** In order. It may be empty, or stop early. */
  readonly landmarks: readonly Landmark[];
  /** The samples that the encoder added before and after the recording. */
  readonly gaps?: { readonly delay: number; readonly padding: number };
}

const VBRI_OFFSET: number = 36;
const LAME_GAPS_OFFSET: number = 21;
const LAME_TAG_WRITERS: readonly string[] = ['LAME', 'Lavf', 'Lavc', 'L3.9'];

/** Reads a summary, or returns `undefined` if this is a frame of sound. A damaged summary says nothing. */
export function readSummary({ header, data, position }: Frame): Summary | undefined {
  if (header.layer !== 3) return undefined;
  const isMono = header.channelCount === 1;
  const xingOffset = 4 + (header.sampleRate >= 32_000 ? (isMono ? 17 : 32) : isMono ? 9 : 17);
  const isXing = hasText(data, xingOffset, 'Xing') || hasText(data, xingOffset, 'Info');
  if (!isXing && !hasText(data, VBRI_OFFSET, 'VBRI')) return undefined;
  const reader = new ByteReader(data, 'the summary frame');
  const summary = unlessMalformed(() =>
    isXing ? readXing(reader.skip(xingOffset), position) : readVbri(reader.skip(VBRI_OFFSET), position, data.length),
  );
  return summary ?? { isConstantBitrate: false, landmarks: [] };
}

function readXing(reader: ByteReader, position: number): Summary {
  const isConstantBitrate = reader.fourCc() === 'Info';
  const flags = reader.uint32();
  // An encoder that could not go back to fill these in leaves zeros.
  const frameCount = (flags & 1 && reader.uint32()) || undefined;
  const byteCount = flags & 2 && reader.uint32();
  const table = reader.bytes(flags & 4 ? 100 : 0);
  const isUsable = byteCount > 0 && table.at(-1) !== 0 && table.every((entry, i) => entry >= (table[i - 1] ?? 0));
  const landmarks = Array.from(isUsable ? table : [], (entry, percent) => ({
    progress: percent / 100,
    position: position + (entry / 256) * byteCount,
  }));
  const gaps = readLameGaps(reader.bytes().subarray(flags & 8 ? 4 : 0));
  return { isConstantBitrate, frameCount, end: byteCount ? position + byteCount : undefined, landmarks, gaps };
}

function readLameGaps(tag: Uint8Array): Summary['gaps'] {
  if (tag.length < LAME_GAPS_OFFSET + 3 || !LAME_TAG_WRITERS.some((name) => hasText(tag, 0, name))) return undefined;
  const gaps = new ByteReader(tag, 'the LAME tag').skip(LAME_GAPS_OFFSET).uint24();
  return { delay: gaps >> 12, padding: gaps & 0xfff };
}

function readVbri(reader: ByteReader, position: number, frameBytes: number): Summary {
  const byteCount = reader.skip(10).uint32();
  const frameCount = reader.uint32() || undefined;
  const [entryCount, scale, entryBytes, framesPerEntry] = [0, 1, 2, 3].map(() => reader.uint16());
  const landmarks: Landmark[] = [];
  let offset = frameBytes;
  for (let i = 1; frameCount && entryBytes && i <= entryCount! && entryBytes <= Math.min(4, reader.bytesLeft); i++) {
    offset += scale! * reader.bytes(entryBytes).reduce((value, byte) => value * 256 + byte, 0);
    landmarks.push({ progress: (i * framesPerEntry!) / frameCount, position: position + offset });
  }
  return { isConstantBitrate: false, frameCount, end: byteCount ? position + byteCount : undefined, landmarks };
}
