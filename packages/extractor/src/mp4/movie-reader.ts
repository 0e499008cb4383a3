import type { PlaybackError } from '@exoweb/common';
import type { ExtractorOutput } from '../extractor';
import type { InputWindow } from '../io/input-window';
import { malformed } from '../io/malformed';
import type { ChapterTrack } from './chapters';
import type { Fragment } from './fragment';
import type { Movie } from './movie';

/** Reads what follows from a `moov` box. */
export interface MovieReader {
  /** Writes all that the input holds. Returns true when nothing is left, and false when it waits for input. */
  read(): boolean;
  /** Makes the next read start with what is needed to play from `timeUs`. The input is at `position`. */
  seek(position: number, timeUs: number): void;
}

/** What a MovieReader works with. */
export interface MovieReaderOptions {
  readonly input: InputWindow;
  readonly output: ExtractorOutput;
  readonly movie: Movie;
  readonly moovPosition: number;
  readonly moovEnd: number;
  readonly chapters: ChapterTrack | undefined;
  /** Whether a jump back means loading the file again from its start. */
  readonly lacksRanges: boolean;
}

/** The samples that the `moov` box lists. */
export function tableFragment({ movie, moovPosition }: MovieReaderOptions): Fragment {
  const tracks = movie.tracks.filter(({ table }) => table.count > 0);
  return { position: moovPosition, lists: new Map(tracks.map((track) => [track, track.table])) };
}

/** The warning for a file that lacks samples that it lists. */
export function truncationWarning(): PlaybackError {
  return malformed('the MP4 file is cut short, so it plays only in part');
}
