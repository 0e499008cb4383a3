import type { MediaItem, Player } from '@exoweb/common';
import type { PreloadOptions, PreloadTarget } from './preload-options';

/** An item of a feed, with where it will start if that is not its default position. */
export type PreloadItem = MediaItem | { readonly mediaItem: MediaItem; readonly startPositionMs?: number };

/** Items in the order that the user meets them. */
export interface Feed {
  readonly currentIndex: number;
  /** The index that is one step after or before another, if there is one. */
  step(index: number, by: 1 | -1): number | undefined;
  get(index: number): PreloadItem | undefined;
}

/** An item that is near enough to preload. */
export interface RankedItem {
  readonly mediaItem: MediaItem;
  readonly startPositionMs?: number;
  /** In steps from the current item; negative before it. */
  readonly distance: number;
  readonly target: PreloadTarget;
}

/** The player's playlist, in the order of its "next" and "previous". */
export function playlistFeed(player: Player): Feed {
  const { currentTimeline: timeline, currentMediaItemIndex: currentIndex, shuffleModeEnabled } = player;
  const repeatMode = player.repeatMode === 'one' ? 'off' : player.repeatMode;
  return {
    currentIndex,
    step: (index, by) =>
      by > 0
        ? timeline.getNextWindowIndex(index, repeatMode, shuffleModeEnabled)
        : timeline.getPreviousWindowIndex(index, repeatMode, shuffleModeEnabled),
    get: (index) => (index < timeline.windowCount ? timeline.getWindow(index).mediaItem : undefined),
  };
}

/** The app's own list. */
export function listFeed(items: readonly PreloadItem[], currentIndex: number): Feed {
  return { currentIndex, step: (index, by) => index + by, get: (index) => items[index] };
}

/** The items within reach, nearest first, and the one ahead first of two as near. It looks at no others. */
export function rank(feed: Feed, { ahead, behind }: Required<PreloadOptions>): RankedItem[] {
  const ranked: RankedItem[] = [];
  const add = (index: number, distance: number, target: PreloadTarget): boolean => {
    const item = feed.get(index);
    if (item) ranked.push({ ...('mediaItem' in item ? item : { mediaItem: item }), distance, target });
    return item !== undefined;
  };
  const walk = (targets: readonly PreloadTarget[], by: 1 | -1): void => {
    let index: number | undefined = feed.currentIndex;
    for (const [at, target] of targets.entries()) {
      index = feed.step(index, by);
      if (index === undefined || !add(index, by * (at + 1), target)) return;
    }
  };
  const nearest = ahead[0] ?? behind[0];
  if (!nearest || !add(feed.currentIndex, 0, nearest)) return [];
  walk(ahead, 1);
  walk(behind, -1);
  return ranked.sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance));
}
