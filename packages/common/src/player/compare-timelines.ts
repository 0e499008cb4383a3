import { PlaylistTimeline } from '../timeline/playlist-timeline';
import type { Timeline } from '../timeline/timeline';
import { toPlaylist } from './playlist-edits';
import { isSameValue } from './same-value';

/**
 * The largest way in which two timelines differ.
 *
 * - `items`: an item came, went, moved or was swapped.
 * - `media`: something else is known about an item.
 * - `shuffle-order`: only the shuffled order differs.
 */
export type TimelineDifference = 'items' | 'media' | 'shuffle-order';

/** Compares by value, passing over the children that two playlists share. */
export function compareTimelines(before: Timeline, after: Timeline): TimelineDifference | undefined {
  if (before === after) return undefined;
  const arePlaylists = before instanceof PlaylistTimeline && after instanceof PlaylistTimeline;
  const a = arePlaylists ? before : toPlaylist(before);
  const b = arePlaylists ? after : toPlaylist(after);
  if (a.children.length !== b.children.length) return 'items';
  let difference: TimelineDifference | undefined;
  for (let index = 0; index < a.children.length; index++) {
    const childA = a.children[index]!;
    const childB = b.children[index]!;
    if (childA === childB) continue;
    const inChild = childA.uid === childB.uid ? compareChildren(childA.timeline, childB.timeline) : 'items';
    if (inChild === 'items') return inChild;
    difference ??= inChild;
  }
  return difference ?? (haveSameShuffleOrder(a, b) ? undefined : 'shuffle-order');
}

function compareChildren(a: Timeline, b: Timeline): TimelineDifference | undefined {
  if (a === b) return undefined;
  if (a.windowCount !== b.windowCount || a.periodCount !== b.periodCount) return 'media';
  for (let index = 0; index < a.windowCount; index++) {
    const windowA = a.getWindow(index);
    const windowB = b.getWindow(index);
    if (isSameValue(windowA, windowB)) continue;
    const wasRead = windowA.isPlaceholder !== windowB.isPlaceholder;
    return a.windowCount > 1 || wasRead || isSameValue(windowA.mediaItem, windowB.mediaItem) ? 'media' : 'items';
  }
  for (let index = 0; index < a.periodCount; index++) {
    // A period's uid is the implementation's own, so a prediction cannot know it.
    if (!isSameValue({ ...a.getPeriod(index), uid: '' }, { ...b.getPeriod(index), uid: '' })) return 'media';
  }
  return undefined;
}

function haveSameShuffleOrder(a: PlaylistTimeline, b: PlaylistTimeline): boolean {
  if (a.shuffledIndices === b.shuffledIndices) return true;
  return a.children.every((_, at) => (a.shuffledIndices?.[at] ?? at) === (b.shuffledIndices?.[at] ?? at));
}
