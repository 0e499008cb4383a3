import type { Chapter, Player } from '@exoweb/common';
import { findStarted } from './find-started';

/** Chapters narrower than this share a segment, so that thousands of them leave a bar to be seen. */
const MIN_SEGMENT_PX: number = 8;

export function findChapter(chapters: readonly Chapter[] = [], positionMs: number): Chapter | undefined {
  const chapter = chapters[findStarted(chapters, positionMs, ({ startMs }) => startMs)];
  return chapter && positionMs <= (chapter.endMs ?? Infinity) ? chapter : undefined;
}

/** Where each segment of a bar starts, in pixels. The first is at zero. */
export function layOutSegments(chapters: readonly Chapter[], durationMs: number, widthPx: number): number[] {
  const starts = [0];
  const cutAt = (timeMs: number): void => {
    const x = Math.round((timeMs / durationMs) * widthPx);
    if (x - starts.at(-1)! >= MIN_SEGMENT_PX && widthPx - x >= MIN_SEGMENT_PX) starts.push(x);
  };
  for (const [index, { startMs, endMs = Infinity }] of chapters.entries()) {
    cutAt(startMs);
    if (endMs < (chapters[index + 1]?.startMs ?? durationMs)) cutAt(endMs);
  }
  return starts;
}

/** The chapters that the position counts through. An ad has none. */
export function currentChapters(player: Player): readonly Chapter[] | undefined {
  return player.isPlayingAd ? undefined : player.mediaMetadata.chapters;
}
