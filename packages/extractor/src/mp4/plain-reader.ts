import type { Track } from './movie';
import { tableFragment, truncationWarning, type MovieReader, type MovieReaderOptions } from './movie-reader';
import { Presentation, tableDurationUs } from './presentation';
import { SampleReader, type Lane } from './sample-reader';
import { findTableSeekPoints, isOver } from './table-seek-points';

/** Reads a movie whose `moov` box lists every sample. */
export class PlainReader implements MovieReader {
  readonly #options: MovieReaderOptions;
  readonly #presentation: Presentation;
  #samples: SampleReader | undefined;
  /** Where the input was when reading started. */
  #position: number;
  #targetUs: number | undefined;
  /** The input's length when the tables were last fitted to it. */
  #length: number | undefined;
  #hasWarned: boolean = false;

  constructor(options: MovieReaderOptions) {
    this.#options = options;
    this.#position = options.moovEnd;
    this.#presentation = new Presentation(options.output, options.movie, tableFragment(options));
  }

  read(): boolean {
    const { input, movie, chapters } = this.#options;
    if (input.length !== this.#length) this.#fitToInput();
    this.#samples ??= new SampleReader(
      input,
      [...movie.tracks.map((track) => this.#openLane(track)), ...(chapters?.openLanes() ?? [])],
      { position: this.#position, targetUs: this.#targetUs },
    );
    return this.#samples.read();
  }

  seek(position: number, timeUs: number): void {
    this.#position = position;
    this.#targetUs = Math.max(0, timeUs);
    this.#samples = undefined;
  }

  // Fitting keeps the duration and seek points of a truncated file to what is there.
  #fitToInput(): void {
    const { input, output, movie, moovPosition } = this.#options;
    const isFirst = this.#length === undefined;
    this.#length = input.length;
    const isCut = movie.tracks.filter(({ table }) => table.endAtPosition(input.length)).length > 0;
    if (isCut) this.#warnOfTruncation();
    if (!isCut && !isFirst) return;
    output.seekMap({
      durationUs: tableDurationUs(movie),
      isSeekable: true,
      getSeekPoints: (timeUs) => findTableSeekPoints(this.#presentation, timeUs, moovPosition),
    });
  }

  #openLane(track: Track): Lane {
    const writer = this.#presentation.writerOf(track);
    if (this.#targetUs !== undefined) writer.restart();
    const end: Lane['end'] = (isTruncated) => {
      if (isTruncated) this.#warnOfTruncation();
      writer.end();
    };
    return writer.openLane(track.table.from(this.#startIndex(track)), end, this.#targetUs);
  }

  #startIndex(track: Track): number {
    const targetUs = this.#targetUs;
    if (targetUs === undefined) return 0;
    if (isOver(this.#presentation, track, targetUs)) return track.table.count;
    return track.table.findSync(this.#presentation.startsBy(track, targetUs))?.index ?? track.table.count;
  }

  #warnOfTruncation(): void {
    if (!this.#hasWarned) this.#options.output.warning(truncationWarning());
    this.#hasWarned = true;
  }
}
