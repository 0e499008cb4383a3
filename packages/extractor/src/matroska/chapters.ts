import type { Chapter } from '@exoweb/common';
import { MatroskaId as Id, type MasterElement } from '@exoweb/webm-parser';
import { MAX_CHAPTERS } from '../tags/chapters';

const MAX_DEPTH: number = 8;
const MAX_TITLE_LENGTH: number = 4096;

/**
 * The visible chapters of the default edition, each followed by those nested in it, with the container's times.
 * Throws an EbmlError if they are damaged.
 */
export function readChapters(chapters: MasterElement): Chapter[] {
  let edition: MasterElement | undefined;
  let bestRank = -1;
  for (const entry of chapters.masters(Id.EditionEntry)) {
    const rank = entry.uint(Id.EditionFlagDefault) ? 2 : entry.uint(Id.EditionFlagHidden) ? 0 : 1;
    if (rank > bestRank) [edition, bestRank] = [entry, rank];
  }
  const found: Chapter[] = [];
  if (edition) collect(edition, 1, found);
  return found;
}

function collect(parent: MasterElement, depth: number, found: Chapter[]): void {
  for (const atom of parent.masters(Id.ChapterAtom)) {
    if (found.length >= MAX_CHAPTERS) return;
    // The times of a chapter that links to another Segment are not this file's.
    if (atom.uint(Id.ChapterFlagEnabled) === 0 || atom.bytes(Id.ChapterSegmentUUID)) continue;
    const [startNs, endNs] = [atom.uint(Id.ChapterTimeStart), atom.uint(Id.ChapterTimeEnd)];
    if (startNs !== undefined && !atom.uint(Id.ChapterFlagHidden)) {
      const title = atom.master(Id.ChapterDisplay)?.string(Id.ChapString)?.slice(0, MAX_TITLE_LENGTH);
      found.push({ title, startMs: startNs / 1e6, endMs: endNs && endNs / 1e6 });
    }
    // A chapter's being hidden does not hide those in it.
    if (depth < MAX_DEPTH) collect(atom, depth + 1, found);
  }
}
