// Memory over a long play, for very large files, and with many players.
import { FORMATS } from '../rig/formats';
import { resizedFilmPath } from '../rig/long-film';
import type { Rig } from '../rig/rig';
import type { Row, Suite, SuiteOptions } from '../suite';
import { measureLargeFiles } from './large-files';
import { MAX_MINUTES, measureLongPlay } from './long-play';
import { measureNinePlayers } from './nine-players';

/** Its parts are `files`, `nine` and `flat`. */
export const suite: Suite = {
  async *measure({ playerFolder }: Rig, options: SuiteOptions): AsyncIterable<Row> {
    const { minutes = options.isQuick ? 2 : MAX_MINUTES } = options;
    if (!(minutes > 0 && minutes <= MAX_MINUTES)) throw new Error(`--minutes takes a number up to ${MAX_MINUTES}`);
    const parts = options.pickParts(['files', 'nine', 'flat']);
    const film = resizedFilmPath(360, 700);
    if (parts.includes('files')) yield* await measureLargeFiles(playerFolder);
    if (parts.includes('nine')) yield* await measureNinePlayers(playerFolder, film);
    if (parts.includes('flat')) yield* await measureLongPlay(playerFolder, film, options.pickFormats(FORMATS), minutes);
  },
};
