import type { Format, MediaMetadata } from '@exoweb/common';
import { buildFlacDescription, parseFlacStreamInfo, type FlacStreamInfo } from '../codecs/flac';
import { readVorbisComments } from '../codecs/vorbis-comment';
import { id3TagLength } from '../id3/tag-length';
import { ByteReader, viewOf } from '../io/byte-reader';
import type { InputBuffer } from '../io/input-buffer';
import { hasMagic } from '../io/magic';
import { malformed } from '../io/malformed';
import { readCueSheet } from './cue-sheet';
import type { Pictures } from './pictures';

/** What the blocks before the first frame say. */
export interface FlacMetadata {
  readonly info: FlacStreamInfo;
  readonly format: Format;
  readonly tags: MediaMetadata;
  /** Offsets count from `framesPosition`. */
  readonly seekTable: readonly { readonly frame: number; readonly offset: number }[];
  readonly framesPosition: number;
}

const SEEK_TABLE: number = 3;
const VORBIS_COMMENT: number = 4;
const CUE_SHEET: number = 5;
const PICTURE: number = 6;
/** The marker, a block header and STREAMINFO. */
const OPENING_BYTES: number = 42;
const SEEK_POINT_BYTES: number = 18;
/** How much of a seek table, a cue sheet or the comments is read. */
const MAX_BLOCK_BYTES: number = 1024 * 1024;

/** Reads a FLAC file up to its first frame. */
export class MetadataReader {
  readonly #input: InputBuffer;
  readonly #pictures: Pictures;
  #found: Omit<FlacMetadata, 'framesPosition'> | undefined;
  #isComplete: boolean = false;

  constructor(input: InputBuffer, pictures: Pictures) {
    this.#input = input;
    this.#pictures = pictures;
  }

  /** Returns the metadata once it is all read. Throws `container-malformed` if it is not there. */
  read(): FlacMetadata | undefined {
    while (!this.#isComplete) {
      if (this.#found ? this.#readBlock(this.#found) : this.#readOpening()) continue;
      if (this.#input.isEnded) throw malformed('the FLAC file ends before its first frame; it may be truncated');
      return undefined;
    }
    if (!this.#found) return undefined;
    const { artwork } = this.#pictures;
    const tags = { ...this.#found.tags, ...(artwork && { artwork }) };
    return { ...this.#found, tags, framesPosition: this.#input.position };
  }

  #readOpening(): boolean {
    const { bytes } = this.#input;
    if (bytes.length < OPENING_BYTES) return false;
    const tagBytes = id3TagLength(bytes);
    if (tagBytes) {
      this.#input.consume(tagBytes);
      return true;
    }
    if (!hasMagic(bytes, 'fLaC')) throw malformed('the FLAC file does not start with its marker');
    const info = parseFlacStreamInfo(bytes);
    const { sampleRate, channelCount } = info;
    if (sampleRate === 0) throw malformed('the FLAC file has no valid sample rate');
    const description = buildFlacDescription(bytes);
    const format: Format = { type: 'audio', codec: 'flac', description, sampleRate, channelCount };
    this.#found = { info, format, tags: {}, seekTable: [] };
    this.#input.consume(4);
    return true;
  }

  #readBlock(found: Omit<FlacMetadata, 'framesPosition'>): boolean {
    const { bytes } = this.#input;
    if (bytes.length < 4) return false;
    // No block starts so, and a frame does. The block before lacked its flag as the last.
    this.#isComplete = bytes[0] === 0xff;
    if (this.#isComplete) return true;
    const type = bytes[0]! & 0x7f;
    const size = viewOf(bytes).getUint32(0) & 0xff_ffff;
    let wanted = type >= SEEK_TABLE && type <= CUE_SHEET ? Math.min(size, MAX_BLOCK_BYTES) : 0;
    if (type === PICTURE && this.#pictures.wantsNow(size)) wanted = size;
    if (bytes.length < 4 + wanted) return false;
    const body = bytes.subarray(4, 4 + wanted);
    if (type === SEEK_TABLE) this.#found = { ...found, seekTable: readSeekTable(body) };
    if (type === VORBIS_COMMENT) this.#found = { ...found, tags: { ...found.tags, ...readVorbisComments(body) } };
    // Chapters in the comments have titles, so they win.
    if (type === CUE_SHEET) this.#found = { ...found, tags: { ...readCueSheet(body, found.info), ...found.tags } };
    if (type === PICTURE && wanted === size) this.#pictures.add(body);
    else if (type === PICTURE) this.#pictures.defer(this.#input.position + 4, size);
    this.#isComplete = bytes[0]! >= 0x80;
    this.#input.consume(4 + size);
    return true;
  }
}

function readSeekTable(body: Uint8Array): FlacMetadata['seekTable'] {
  const reader = new ByteReader(body, 'the FLAC seek table');
  const points = Array.from({ length: Math.floor(body.length / SEEK_POINT_BYTES) }, () => {
    const point = { frame: reader.uint64(), offset: reader.uint64() };
    reader.skip(2);
    return point;
  });
  // A placeholder has every bit of its frame number set.
  return points.filter(({ frame, offset }) => frame < 2 ** 36 && offset < 2 ** 48);
}
