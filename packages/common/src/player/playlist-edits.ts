import type { MediaItem } from '../media-item';
import type { TimelineChild } from '../timeline/abstract-concatenated-timeline';
import { PlaceholderTimeline } from '../timeline/placeholder-timeline';
import { PlaylistTimeline } from '../timeline/playlist-timeline';
import { DefaultShuffleOrder, withoutRange } from '../timeline/shuffle-order';
import { SingleWindowTimeline, type PeriodOptions } from '../timeline/single-window-timeline';
import type { Timeline } from '../timeline/timeline';
import type { PlaylistEntry } from './player-request';

/** The timeline as a playlist with one child for each window. Usually it is one already, and is returned as it is. */
export function toPlaylist(timeline: Timeline): PlaylistTimeline {
  if (timeline instanceof PlaylistTimeline && timeline.isFlat) return timeline;
  const children = Array.from({ length: timeline.windowCount }, (_, index) => copyWindow(timeline, index));
  const shuffledIndices: number[] = [];
  let index = timeline.getFirstWindowIndex(true);
  while (index !== undefined && shuffledIndices.length < children.length) {
    shuffledIndices.push(index);
    index = timeline.getNextWindowIndex(index, 'off', true);
  }
  return new PlaylistTimeline(children, shuffledIndices.length === children.length ? { shuffledIndices } : {});
}

/** A new playlist of placeholders, shuffled as the player of `old` would if that is known. */
export function replaceAll(
  old: Timeline,
  entries: readonly PlaylistEntry[],
  startIndex: number | undefined,
): PlaylistTimeline {
  const seed = old instanceof PlaylistTimeline ? old.shuffleSeed : undefined;
  if (seed === undefined) return new PlaylistTimeline(toPlaceholders(entries));
  return withOrder(toPlaceholders(entries), new DefaultShuffleOrder({ seed }).withReplaced(entries.length, startIndex));
}

/** Inserts placeholders. Without a seed, only the player knows where they fall when shuffled, so they are put last. */
export function insertEntries(
  { children, shuffledIndices, shuffleSeed: seed }: PlaylistTimeline,
  at: number,
  entries: readonly PlaylistEntry[],
): PlaylistTimeline {
  const all = children.slice(0, at).concat(toPlaceholders(entries), children.slice(at));
  if (seed !== undefined && shuffledIndices) {
    return withOrder(all, new DefaultShuffleOrder({ indices: shuffledIndices, seed }).withInserted(at, entries.length));
  }
  return new PlaylistTimeline(all, {
    shuffledIndices: shuffledIndices
      ?.map((index) => (index < at ? index : index + entries.length))
      .concat(entries.map((_, offset) => at + offset)),
  });
}

/** Removes a range. The rest keep their shuffled order. */
export function removeRange(
  { children, shuffledIndices, shuffleSeed }: PlaylistTimeline,
  from: number,
  to: number,
): PlaylistTimeline {
  return new PlaylistTimeline(children.toSpliced(from, to - from), {
    shuffledIndices: shuffledIndices && withoutRange(shuffledIndices, from, to),
    shuffleSeed,
  });
}

/** Moves a range so that it starts at `at`. As in ExoPlayer, the shuffled indices stay as they are. */
export function moveRange(playlist: PlaylistTimeline, from: number, to: number, at: number): PlaylistTimeline {
  const { children } = playlist;
  const rest = children.toSpliced(from, to - from);
  return new PlaylistTimeline(rest.slice(0, at).concat(children.slice(from, to), rest.slice(at)), playlist);
}

/** The children in the order of a DefaultShuffleOrder. */
export function withOrder(
  children: readonly TimelineChild[],
  { indices, seed }: Pick<DefaultShuffleOrder, 'indices' | 'seed'>,
): PlaylistTimeline {
  return new PlaylistTimeline(children, { shuffledIndices: indices, shuffleSeed: seed });
}

/** Gives windows other items, and keeps what is known of their media. */
export function swapItems(
  playlist: PlaylistTimeline,
  from: number,
  mediaItems: readonly MediaItem[],
): PlaylistTimeline {
  const children = playlist.children.slice();
  mediaItems.forEach((mediaItem, offset) => {
    const { uid, timeline } = children[from + offset]!;
    const copy = copyWindow(timeline, 0, mediaItem);
    children[from + offset] = { uid: copy.uid === '' ? uid : `${uid}/${copy.uid}`, timeline: copy.timeline };
  });
  return new PlaylistTimeline(children, playlist);
}

function toPlaceholders(entries: readonly PlaylistEntry[]): TimelineChild[] {
  return entries.map(({ uid, mediaItem }) => ({ uid, timeline: new PlaceholderTimeline(mediaItem) }));
}

function copyWindow(timeline: Timeline, windowIndex: number, mediaItem?: MediaItem): TimelineChild {
  const window = timeline.getWindow(windowIndex);
  const periods: PeriodOptions[] = [];
  for (let index = window.firstPeriodIndex; index <= window.lastPeriodIndex; index++) {
    periods.push(timeline.getPeriod(index));
  }
  return {
    uid: window.uid,
    timeline: new SingleWindowTimeline({ ...window, mediaItem: mediaItem ?? window.mediaItem, periods }),
  };
}
