import type { Format } from '@exoweb/common';
import type { Box } from './boxes';
import { textOf } from './tags';

/** Macintosh language codes from zero, as far as they are in common use. */
const MAC_LANGUAGES: readonly string[] =
  'eng fra deu ita nld swe spa dan por nor heb jpn ara fin ell isl mlt tur hrv zho urd hin tha kor lit pol hun'.split(
    ' ',
  );
const FIRST_PACKED_CODE: number = 0x400;

/** Decodes the language of an `mdhd` box: three packed letters or, in QuickTime, perhaps a Macintosh code. */
export function decodeLanguage(code: number, isQuickTime: boolean): string | undefined {
  if (code < FIRST_PACKED_CODE) return isQuickTime ? MAC_LANGUAGES[code] : undefined;
  const letters = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 0x1f)));
  return /^[a-z]{3}$/.test(letters) && letters !== 'und' ? letters : undefined;
}

/** Reads the `kind` boxes of a track's user data, in DASH's scheme or in HTML's. */
export function readRoles(userData: readonly Box[]): Pick<Format, 'roles' | 'isForced'> {
  const roles = userData.flatMap((box) => {
    const scheme = box.type === 'kind' && textOf(box, 4);
    if (scheme !== 'urn:mpeg:dash:role:2011' && scheme !== 'about:html-kind') return [];
    // HTML has plurals for caption, description and subtitle.
    return textOf(box, 5 + scheme.length)?.replace(/^(caption|description|subtitle)s$/, '$1') ?? [];
  });
  const isForced = roles.some((role) => /^forced.subtitle$/.test(role));
  return { ...(roles.length > 0 && { roles: [...new Set(roles)] }), ...(isForced && { isForced }) };
}

/** The turn, to the nearest quarter, and the mirroring that the track's matrix and then the movie's come to. */
export function orientationOf(
  track: ArrayLike<number>,
  movie: ArrayLike<number>,
): Pick<Format, 'rotationDegrees' | 'isMirrored'> {
  const cell = (row: number, column: number): number =>
    track[3 * row]! * movie[column]! + track[3 * row + 1]! * movie[3 + column]!;
  const isMirrored = cell(0, 0) * cell(1, 1) < cell(0, 1) * cell(1, 0);
  // The first row is where the picture's x axis ends up. Undoing the mirror leaves the turn.
  const radians = Math.atan2(cell(0, 1), isMirrored ? 0 - cell(0, 0) : cell(0, 0));
  const rotationDegrees = ([0, 90, 180, 270] as const).at(Math.round((2 * radians) / Math.PI))!;
  return { ...(rotationDegrees !== 0 && { rotationDegrees }), ...(isMirrored && { isMirrored }) };
}
