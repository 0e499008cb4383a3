import type { Continuation, Extractor, ExtractorInput, ExtractorOutput } from '../extractor';
import { InputWindow } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { readOpening } from './opening';
import { Passes } from './passes';

/** Makes an extractor for MP3, or another layer of MPEG audio, in a file or an endless stream. */
export function createMp3Extractor(output: ExtractorOutput, input: ExtractorInput): Extractor {
  return new Mp3Extractor(output, input);
}

class Mp3Extractor implements Extractor {
  readonly #input: InputWindow;
  #passes: Passes | undefined;
  #reading: Waiting<void>;

  constructor(output: ExtractorOutput, { length }: ExtractorInput) {
    this.#input = new InputWindow(length);
    this.#reading = this.#open(output);
  }

  push(bytes: Uint8Array): Continuation {
    this.#input.push(bytes);
    return this.#resume();
  }

  end(): Exclude<Continuation, undefined> {
    this.#input.end();
    return this.#resume() ?? 'done';
  }

  seek(position: number, timeUs: number): void {
    if (!this.#passes) throw new Error('the MP3 extractor cannot seek before it has given a seek map');
    this.#input.moveTo(position);
    this.#reading = this.#passes.fromTime(timeUs);
  }

  *#open(output: ExtractorOutput): Waiting<void> {
    this.#passes = new Passes(this.#input, output, yield* readOpening(this.#input));
    yield* this.#passes.fromStart();
  }

  #resume(): Continuation {
    return this.#reading.next().done ? 'done' : this.#input.continuation();
  }
}
