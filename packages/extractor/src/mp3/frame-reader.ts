import { isSameStream, MPEG_AUDIO_HEADER_BYTES, readMpegAudioHeader, type MpegAudioHeader } from '../codecs/mpeg-audio';
import { id3TagLength } from '../id3/tag-length';
import { ID3V1_BYTES } from '../id3/version-1';
import { viewOf } from '../io/byte-reader';
import type { InputWindow } from '../io/input-window';
import { hasText, readUpTo, type Waiting } from '../io/waiting-read';

/** One whole frame. */
export interface Frame {
  readonly position: number;
  readonly header: MpegAudioHeader;
  readonly data: Uint8Array;
  /** How many bytes just before it were neither frames nor tags. */
  readonly junkBytes: number;
}

/** How many headers in a row are believed: more for a stream unlike the one so far. */
const RUN_OF_SAME_STREAM: number = 3;
const RUN_OF_NEW_STREAM: number = 6;
const SEARCH_BLOCK_BYTES: number = 512;
const APE_HEADER_BYTES: number = 32;

/** Finds the frames in the input, in order, among tags and junk. */
export class FrameReader {
  readonly #input: InputWindow;
  #position: number;
  #stream: MpegAudioHeader | undefined;
  /** Whether a frame is due at the position, so that one header is proof enough. */
  #isInStep: boolean;
  #isCutShort: boolean = false;

  /** `stream` is any header of the stream, if it is known. `isInStep` says that a frame starts at `position`. */
  constructor(input: InputWindow, position: number, stream?: MpegAudioHeader, isInStep: boolean = false) {
    this.#input = input;
    this.#position = position;
    this.#stream = stream;
    this.#isInStep = isInStep;
  }

  /** Whether the input ended in the middle of a frame. */
  get isCutShort(): boolean {
    return this.#isCutShort;
  }

  /** The next frame, or `undefined` if there is none before the end, or within `maxJunkBytes`. */
  *next(maxJunkBytes: number = Infinity): Waiting<Frame | undefined> {
    for (let junkBytes = 0; junkBytes <= maxJunkBytes;) {
      const position = this.#position;
      const start = yield* readUpTo(this.#input, position, MPEG_AUDIO_HEADER_BYTES);
      if (start.length < MPEG_AUDIO_HEADER_BYTES) break;
      const header = readMpegAudioHeader(start);
      if (header && ((this.#isInStep && this.#isOfStream(header)) || (yield* this.#startsRun(header)))) {
        const data = yield* readUpTo(this.#input, position, header.byteLength);
        this.#isCutShort = data.length < header.byteLength || this.#runsIntoId3v1(data);
        if (this.#isCutShort) break;
        this.#position += data.length;
        this.#stream = header;
        this.#isInStep = true;
        return { position, header, data, junkBytes };
      }
      const block = yield* readUpTo(this.#input, position, SEARCH_BLOCK_BYTES);
      const tagBytes = this.#isInStep ? tagLength(block) : 0;
      if (tagBytes > 0) {
        this.#position += tagBytes;
      } else {
        const candidate = block.indexOf(0xff, 1);
        const skipped = candidate < 0 ? block.length : candidate;
        this.#isInStep = false;
        this.#position += skipped;
        junkBytes += skipped;
      }
    }
    return undefined;
  }

  #isOfStream(header: MpegAudioHeader): boolean {
    return this.#stream !== undefined && isSameStream(this.#stream, header);
  }

  *#startsRun(first: MpegAudioHeader): Waiting<boolean> {
    const isKnown = this.#isOfStream(first);
    const isFirst = !this.#stream;
    // See the sniffer: layer I is too easily found in junk.
    if (!isKnown && !isFirst && first.layer === 1) return false;
    const runLength = isKnown ? RUN_OF_SAME_STREAM : RUN_OF_NEW_STREAM;
    for (let count = 1, offset = first.byteLength; count < runLength; count++) {
      // Reading from the run's start keeps the window from dropping it.
      const run = yield* readUpTo(this.#input, this.#position, offset + MPEG_AUDIO_HEADER_BYTES);
      const header = readMpegAudioHeader(run, offset);
      if (!header || !isSameStream(first, header)) {
        const isLast = run.length === offset || ['TAG', 'APET', 'ID3'].some((text) => hasText(run, offset, text));
        if (isKnown) return isLast || (count > 1 && run.length < offset);
        return isFirst && count >= RUN_OF_SAME_STREAM;
      }
      offset += header.byteLength;
    }
    return true;
  }

  /** Whether the frame is whole only by counting the tag that was added to a truncated file. */
  #runsIntoId3v1(data: Uint8Array): boolean {
    const offset = this.#input.length - ID3V1_BYTES - this.#position;
    return offset > 0 && offset < data.length && hasText(data, offset, 'TAG');
  }
}

/** The length of the ID3 or APE tag that `bytes` starts with, or else zero. */
function tagLength(bytes: Uint8Array): number {
  if (hasText(bytes, 0, 'TAG')) return ID3V1_BYTES;
  if (!hasText(bytes, 0, 'APETAGEX') || bytes.length < APE_HEADER_BYTES) return id3TagLength(bytes) ?? 0;
  const isHeader = (bytes[23]! & 0x20) !== 0;
  return APE_HEADER_BYTES + (isHeader ? viewOf(bytes).getUint32(12, true) : 0);
}
