import { ID3_HEADER_BYTES, id3TagLength } from '../id3/tag-length';
import type { InputWindow } from '../io/input-window';
import { hasText, readUpTo, type Waiting } from '../io/waiting-read';
import type { FrameHeader, Framing } from './framing';

/** The frames of one sample, with the tags before them. */
export interface Frame {
  /** Where to read from to get this again, with its tags. */
  readonly start: number;
  /** The offset after it. */
  readonly end: number;
  readonly header: FrameHeader;
  readonly data: Uint8Array;
  readonly tags: readonly Uint8Array[];
  /** How many bytes just before it were neither frames nor tags. */
  readonly junkBytes: number;
}

/** A larger ID3 tag is not made into a sample. */
export const MAX_TAG_BYTES: number = 256 * 1024;
const MAX_TAGS_IN_A_ROW: number = 16;
/** How many headers in a row are believed, where no frame of the stream so far is due. */
const RUN_LENGTH: number = 3;
const SEARCH_BLOCK_BYTES: number = 512;

/** Finds the frames in the input, in order, among ID3 tags and junk. */
export class FrameReader {
  readonly #input: InputWindow;
  readonly #framing: Framing;
  #position: number;
  /** Whether a frame or a tag is due at the position. */
  #isInStep: boolean;
  #sampleRate: number | undefined;
  #isCutShort: boolean = false;

  /** `isInStep` says that a frame or a tag starts at `position`. */
  constructor(input: InputWindow, framing: Framing, position: number, isInStep: boolean) {
    this.#input = input;
    this.#framing = framing;
    this.#position = position;
    this.#isInStep = isInStep;
  }

  /** Whether the input ended in the middle of a frame. */
  get isCutShort(): boolean {
    return this.#isCutShort;
  }

  /** The next sample's frames, or `undefined` if there are none before the end, or within `maxJunkBytes`. */
  *next(maxJunkBytes: number = Infinity): Waiting<Frame | undefined> {
    const tags: Uint8Array[] = [];
    let start: number | undefined;
    for (let junkBytes = 0; junkBytes <= maxJunkBytes;) {
      const position = this.#position;
      const head = yield* this.#read(ID3_HEADER_BYTES);
      if (head.length === 0) break;
      const header = this.#framing.readHeader(head, 0);
      const tagBytes = header ? 0 : (id3TagLength(head) ?? 0);
      if (header && header.startsSample !== false && (this.#isDue(header) || (yield* this.#startsRun(header)))) {
        const data = yield* this.#readSample(header);
        if (!data) break;
        this.#position += data.length;
        this.#sampleRate = header.sampleRate;
        this.#isInStep = true;
        return { start: start ?? position, end: this.#position, header, data, tags, junkBytes };
      } else if (tagBytes > 0 && this.#isInStep) {
        if (tagBytes <= MAX_TAG_BYTES && tags.length < MAX_TAGS_IN_A_ROW) {
          start ??= position;
          tags.push(yield* this.#read(tagBytes));
        }
        this.#position += tagBytes;
      } else {
        const skipped = this.#measureJunk(yield* this.#read(SEARCH_BLOCK_BYTES));
        this.#isInStep = false;
        this.#position += skipped;
        junkBytes += skipped;
      }
    }
    return undefined;
  }

  /** Always reading from the position keeps the window from dropping it. */
  #read(size: number): Waiting<Uint8Array> {
    return readUpTo(this.#input, this.#position, size);
  }

  #isDue({ sampleRate }: FrameHeader): boolean {
    return this.#isInStep && sampleRate === (this.#sampleRate ?? sampleRate);
  }

  *#startsRun({ byteLength, sampleRate }: FrameHeader): Waiting<boolean> {
    for (let count = 1, offset = byteLength; count < RUN_LENGTH; count++) {
      const run = yield* this.#read(offset + this.#framing.headerBytes);
      const header = this.#framing.readHeader(run, offset);
      if (header?.sampleRate !== sampleRate) {
        return run.length === offset || hasText(run, offset, 'ID3') || (count > 1 && run.length < offset);
      }
      offset += header.byteLength;
    }
    return true;
  }

  *#readSample({ byteLength }: FrameHeader): Waiting<Uint8Array | undefined> {
    const { headerBytes, maxFramesPerSample } = this.#framing;
    for (let left = maxFramesPerSample - 1; ; left--) {
      const bytes = yield* this.#read(byteLength + (left > 0 ? headerBytes : 0));
      this.#isCutShort = bytes.length < byteLength;
      if (this.#isCutShort) return undefined;
      const next = this.#framing.readHeader(bytes, byteLength);
      if (next?.startsSample !== false) return bytes.subarray(0, byteLength);
      byteLength += next.byteLength;
    }
  }

  /** How much of `block` comes before the next place where a frame may start. */
  #measureJunk(block: Uint8Array): number {
    let count = 1;
    while (count + this.#framing.headerBytes <= block.length && !this.#framing.readHeader(block, count)) count++;
    return count;
  }
}
