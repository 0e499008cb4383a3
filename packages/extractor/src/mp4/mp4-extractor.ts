import type { Continuation, Extractor, ExtractorFactory, ExtractorInput, ExtractorOutput } from '../extractor';
import { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import { ChapterTrack } from './chapters';
import { FragmentedReader } from './fragmented-reader';
import { readMovie } from './movie';
import type { MovieReader } from './movie-reader';
import { PlainReader } from './plain-reader';
import { readTopLevelBox } from './top-level-boxes';

/** Makes an extractor of MP4 and QuickTime files, whole or fragmented. */
export const createMp4Extractor: ExtractorFactory = (output, input) => new Mp4Extractor(output, input);

/** Finds the `moov` box, and then leaves the work to the reader for that kind of movie. */
class Mp4Extractor implements Extractor {
  readonly #output: ExtractorOutput;
  readonly #input: InputWindow;
  readonly #lacksRanges: boolean;
  #boxPosition: number = 0;
  #reader: MovieReader | undefined;

  constructor(output: ExtractorOutput, { length, lacksRanges = false }: ExtractorInput) {
    this.#lacksRanges = lacksRanges;
    this.#output = output;
    this.#input = new InputWindow(length);
  }

  push(bytes: Uint8Array): Continuation {
    this.#input.push(bytes);
    return this.#read();
  }

  end(): Exclude<Continuation, undefined> {
    this.#input.end();
    // With the length known, no read waits for bytes that follow.
    return this.#read() ?? 'done';
  }

  seek(position: number, timeUs: number): void {
    this.#input.moveTo(position);
    this.#reader?.seek(position, timeUs);
  }

  #read(): Continuation {
    this.#reader ??= this.#findMovie();
    return this.#reader?.read() ? 'done' : this.#input.continuation();
  }

  #findMovie(): MovieReader | undefined {
    for (;;) {
      const box = readTopLevelBox(this.#input, this.#boxPosition);
      if (box === undefined) return undefined;
      if (box === 'junk') throw malformed(`the MP4 file is damaged at byte ${this.#boxPosition}, before its moov box`);
      if (typeof box === 'string') {
        throw malformed('the MP4 file has no complete moov box: it was cut short, or its recording was never finished');
      }
      if (box.type === 'moof') throw malformed('the MP4 file is a media segment without its initialization segment');
      this.#boxPosition = box.end;
      if (box.type !== 'moov') continue;
      const movie = readMovie(box.body);
      for (const warning of movie.warnings) this.#output.warning(warning);
      if (Object.keys(movie.metadata).length > 0) this.#output.metadata(movie.metadata);
      const Reader = movie.isFragmented ? FragmentedReader : PlainReader;
      return new Reader({
        input: this.#input,
        output: this.#output,
        movie,
        moovPosition: box.position,
        moovEnd: box.end,
        chapters: movie.chapterTrack && new ChapterTrack(movie.chapterTrack, this.#output),
        lacksRanges: this.#lacksRanges,
      });
    }
  }
}
