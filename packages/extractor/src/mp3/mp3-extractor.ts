import type { Continuation, Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { withErrands, type Errands, type SteeredExtractor } from '../io/errands';
import { InputWindow } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { LateTags } from './late-tags';
import { readOpening } from './opening';
import { Passes } from './passes';

/** Makes an extractor for MP3, or another layer of MPEG audio, in a file or an endless stream. */
export function createMp3Extractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return withErrands(output, input, (watched, errands) => new Mp3Extractor(watched, input, errands));
}

class Mp3Extractor implements SteeredExtractor {
  readonly #lateTags: LateTags;
  readonly #input: InputWindow;
  #passes: Passes | undefined;
  #reading: Waiting<void>;

  constructor(output: ExtractorOutput, { length }: ExtractorInput, errands: Errands) {
    this.#lateTags = new LateTags(output, errands);
    this.#input = new InputWindow(length);
    this.#reading = this.#open(output, errands.canJump);
  }

  push(bytes: Uint8Array): Continuation {
    this.#input.push(bytes);
    this.#lateTags.see(bytes);
    return this.#resume();
  }

  end(): Exclude<Continuation, undefined> {
    this.#input.end();
    return this.#resume() ?? 'done';
  }

  seek(position: number, timeUs: number): undefined {
    if (!this.#passes) throw new Error('the MP3 extractor cannot seek before it has given a seek map');
    this.#input.moveTo(position);
    this.#reading = this.#passes.fromTime(timeUs);
  }

  *#open(output: ExtractorOutput, canJump: boolean): Waiting<void> {
    const opening = yield* readOpening(this.#input, canJump);
    this.#passes = new Passes(this.#input, output, opening);
    this.#lateTags.open(opening, this.#input.length);
    yield* this.#passes.fromStart();
  }

  #resume(): Continuation {
    if (!this.#reading.next().done) return this.#input.continuation();
    this.#lateTags.end();
    return 'done';
  }
}
