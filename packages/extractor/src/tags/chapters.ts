import type { Chapter, MediaMetadata } from '@exoweb/common';

/** Chapters after this many are left out. */
export const MAX_CHAPTERS: number = 10_000;

/**
 * The `chapters` field for chapters in any order, or no field if there are none. One with no end, or with one that is
 * not after its start, runs to the start of the next.
 */
export function chaptersField(found: readonly Chapter[]): Pick<MediaMetadata, 'chapters'> {
  const sorted = found.slice(0, MAX_CHAPTERS).sort((a, b) => a.startMs - b.startMs);
  let next = 0;
  const chapters = sorted.map(({ title, startMs, endMs: statedEndMs = startMs }): Chapter => {
    while (next < sorted.length && sorted[next]!.startMs <= startMs) next++;
    const endMs = statedEndMs > startMs ? statedEndMs : sorted[next]?.startMs;
    return { ...(title ? { title } : {}), startMs, ...(endMs !== undefined && { endMs }) };
  });
  return chapters.length > 0 ? { chapters } : {};
}
