import type { Score } from './music';

const D: readonly number[] = [38, 57, 62, 64, 66];
const A: readonly number[] = [45, 57, 61, 64, 69];
const B_MINOR: readonly number[] = [47, 57, 62, 66, 71];
const G: readonly number[] = [43, 55, 59, 62, 66];
const E_MINOR: readonly number[] = [40, 55, 59, 62, 67];
const F_SHARP_MINOR: readonly number[] = [42, 57, 61, 64, 66];

/** Two bars for each of the film's chapters. */
export const FILM_SCORE: Score = {
  chords: [D, G, D, A, B_MINOR, G, E_MINOR, D],
  pattern: [0, 1, 2, 3, 4, 3, 2, 1, 2, 3, 4, 3],
  melody: [
    [0, 0, 74, 76],
    [78, 0, 0, 74],
    [81, 0, 78, 81],
    [85, 0, 81, 0],
    [83, 0, 81, 78],
    [79, 0, 78, 74],
    [76, 0, 71, 73],
    [74, 0, 0, 0],
  ],
};

/** It never falls silent, so a gap between tracks would be heard. */
export const ALBUM_SCORE: Score = {
  chords: [B_MINOR, G, D, A, B_MINOR, F_SHARP_MINOR, G, A, D],
  pattern: [0, 2, 4, 2, 1, 3, 5, 3, 0, 2, 4, 2, 1, 3, 4, 3],
  melody: [
    [0, 0, 0, 78],
    [83, 0, 81, 79],
    [78, 0, 0, 81],
    [76, 0, 73, 76],
    [78, 0, 83, 86],
    [85, 0, 81, 0],
    [83, 81, 79, 78],
    [76, 0, 81, 73],
    [74, 0, 0, 0],
  ],
};
