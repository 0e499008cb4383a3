import { readFlacPicture } from '../codecs/flac-picture';
import type { ExtractorOutput } from '../extractor';
import { leadUsFor, type Errands } from '../io/errands';
import { MAX_SKIP_BYTES, type InputWindow } from '../io/input-window';
import { readUpTo, type Waiting } from '../io/waiting-read';
import type { Artwork } from '../tags/artwork';
import { ArtworkChoice } from '../tags/artwork-choice';

/** Large pictures after this many are not fetched. */
const MAX_DEFERRED: number = 4;

/** Finds the cover among PICTURE blocks. One that would take longer than a new request is fetched once there is sound. */
export class Pictures {
  readonly #output: ExtractorOutput;
  readonly #errands: Errands;
  readonly #choice: ArtworkChoice = new ArtworkChoice();
  #deferredCount: number = 0;

  constructor(output: ExtractorOutput, errands: Errands) {
    this.#output = output;
    this.#errands = errands;
  }

  /** The best so far. */
  get artwork(): Artwork | undefined {
    return this.#choice.artwork;
  }

  /** Whether a block of this size is to be read and added. If not, it is to be deferred. */
  wantsNow(size: number): boolean {
    return !this.#choice.isFinal && (size <= MAX_SKIP_BYTES || !this.#errands.canJump);
  }

  add(body: Uint8Array): void {
    this.#choice.offer(readFlacPicture(body));
  }

  defer(position: number, size: number): void {
    if (this.#deferredCount++ >= MAX_DEFERRED) return;
    this.#errands.later({
      position,
      leadUs: leadUsFor(size),
      isMoot: () => this.#choice.isFinal,
      run: (input) => this.#fetch(input, position, size),
    });
  }

  *#fetch(input: InputWindow, position: number, size: number): Waiting<void> {
    const before = this.artwork;
    this.add(yield* readUpTo(input, position, size));
    if (this.artwork !== before) this.#output.metadata({ artwork: this.artwork });
  }
}
