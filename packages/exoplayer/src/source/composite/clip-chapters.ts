import type { Chapter, MediaMetadata } from '@exoweb/common';
import type { WindowClip } from './clip-timeline';

/** The metadata of a clip: the chapters that it has some of, cut to it and timed from its start. */
export function clipChapters(metadata: MediaMetadata | undefined, clip: WindowClip): MediaMetadata | undefined {
  if (!metadata?.chapters) return metadata;
  const [fromMs, toMs] = [clip.startUs / 1000, clip.endUs / 1000];
  const chapters = metadata.chapters
    .filter(({ startMs, endMs = Infinity }) => startMs < toMs && (endMs > fromMs || startMs >= fromMs))
    .map(({ startMs, endMs, ...rest }): Chapter => ({
      ...rest,
      startMs: Math.max(0, startMs - fromMs),
      ...(endMs !== undefined && { endMs: Math.min(endMs, toMs) - fromMs }),
    }));
  return { ...metadata, chapters };
}
