import { MatroskaId as Id, readString } from '@exoweb/webm-parser';
import { MAX_SKIP_BYTES, type InputWindow } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { artworkOf, MAX_ARTWORK_BYTES, type Artwork } from '../tags/artwork';
import { readData, readElementAt, type SizedElement } from './element-walk';

/** Best first. The specification has the first and the last two, and people use the others. */
const COVER_NAMES: readonly RegExp[] = [/^(cover|folder|front|poster)\./i, /^cover_land\./i, /^small_cover(_land)?\./i];
const MAX_NAME_BYTES: number = 1024;
/** The search ends once the files that it has passed have cost this much. A large one costs a request. */
const MAX_SEARCH_BYTES: number = 8 * MAX_SKIP_BYTES;

/** Finds the cover among the attachments from `position` to `end`. It reads the data of no other file. */
export function* findCover(input: InputWindow, position: number, end: number): Waiting<Artwork | undefined> {
  let cover: Artwork | undefined;
  let bestRank = COVER_NAMES.length;
  for (let cost = 0; position < end && bestRank > 0 && cost < MAX_SEARCH_BYTES;) {
    const file: SizedElement | undefined = yield* readElementAt(input, position);
    if (!file) break;
    cost += Math.min(file.end - position, MAX_SKIP_BYTES);
    position = file.end;
    if (file.id !== Id.AttachedFile) continue;
    const { name = '', content } = yield* describe(input, file);
    const rank = COVER_NAMES.findIndex((pattern) => pattern.test(name));
    const data = content && rank >= 0 && rank < bestRank && (yield* readData(input, content, MAX_ARTWORK_BYTES));
    const artwork = data && artworkOf(data);
    if (artwork) [cover, bestRank] = [artwork, rank];
  }
  return cover;
}

/** An AttachedFile has six kinds of child, and may have a checksum and padding. */
const MAX_CHILDREN: number = 16;

function* describe(input: InputWindow, file: SizedElement): Waiting<{ name?: string; content?: SizedElement }> {
  let name: Uint8Array | undefined;
  let content: SizedElement | undefined;
  for (let i = 0, position = file.dataPosition; i < MAX_CHILDREN && position < file.end && !(name && content); i++) {
    const child: SizedElement | undefined = yield* readElementAt(input, position);
    if (!child || child.end > file.end) break;
    position = child.end;
    if (child.id === Id.FileName) name = yield* readData(input, child, MAX_NAME_BYTES);
    if (child.id === Id.FileData) content = child;
  }
  return { name: name && readString(name), content };
}
