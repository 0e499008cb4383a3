import type { MediaMetadata } from '@exoweb/common';
import type { ExtractorOutput } from '../extractor';
import { readId3Tags } from '../id3/read-tag';
import { ID3V1_BYTES, readId3v1 } from '../id3/version-1';
import { leadUsFor, type Errands } from '../io/errands';
import type { InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import type { Opening } from './opening';

/** Reads the tags that the first sound does not wait for: a large cover, and ID3v1 where ID3v2 has no title. */
export class LateTags {
  readonly #output: ExtractorOutput;
  readonly #errands: Errands;
  /** What ID3v2 said, for as long as ID3v1 is wanted. */
  #known: MediaMetadata | undefined;
  #lastBytes: Uint8Array = new Uint8Array();

  constructor(output: ExtractorOutput, errands: Errands) {
    this.#output = output;
    this.#errands = errands;
  }

  /** Sends for what the opening lacks. */
  open({ metadata, deferredBytes }: Opening, length: number): void {
    if (deferredBytes > 0) {
      this.#errands.later({ position: 0, leadUs: leadUsFor(deferredBytes), run: (input) => this.#readCover(input) });
    }
    if (metadata.title !== undefined) return;
    this.#known = metadata;
    const position = Math.max(0, length - ID3V1_BYTES);
    this.#errands.later({
      position,
      leadUs: leadUsFor(0),
      isOnCourse: true,
      isMoot: () => !this.#known,
      run: (input) => this.#fetchVersion1(input, position),
    });
  }

  /** Is shown the bytes that the extractor reads, of which the last may be an ID3v1 tag. */
  see(bytes: Uint8Array): void {
    const joined = bytes.length >= ID3V1_BYTES ? bytes : Uint8Array.of(...this.#lastBytes, ...bytes);
    this.#lastBytes = joined.subarray(-ID3V1_BYTES);
  }

  /** Says that the extractor has read to the end. */
  end(): void {
    this.#takeVersion1(this.#lastBytes);
  }

  *#readCover(input: InputWindow): Waiting<void> {
    const { artwork } = (yield* readId3Tags(input, 0)).metadata;
    if (artwork) this.#output.metadata({ artwork });
  }

  *#fetchVersion1(input: InputWindow, position: number): Waiting<void> {
    this.#takeVersion1(yield* readUpTo(input, position, ID3V1_BYTES));
  }

  #takeVersion1(bytes: Uint8Array): void {
    const known = this.#known;
    this.#known = undefined;
    const added = known ? Object.entries(readId3v1(bytes)).filter(([field]) => !(field in known)) : [];
    if (added.length > 0) this.#output.metadata(Object.fromEntries(added));
  }
}
