import { usToMs } from '../time';
import type { PlaylistTimeline } from '../timeline/playlist-timeline';
import type { Timeline, TimelineWindow } from '../timeline/timeline';
import type { PlaybackState } from './events';
import { initialPlayerState } from './initial-state';
import type { PlayerRequest, PlaylistEntry } from './player-request';
import type { PlayerState } from './player-state';
import { insertEntries, moveRange, removeRange, replaceAll, swapItems, toPlaylist, withOrder } from './playlist-edits';
import { currentWindowOf, isPlayingIn, readMs } from './state-queries';

/** The state that ExoPlayer shows straight after a request. It changes nothing, and reports no discontinuity. */
export function predictPlayerState(state: PlayerState, request: PlayerRequest): PlayerState {
  switch (request.type) {
    case 'prepare':
      if (state.playbackState !== 'idle') return state;
      return { ...state, error: undefined, playbackState: state.timeline.isEmpty ? 'ended' : 'buffering' };
    case 'stop':
    case 'release':
      return { ...state, ...unbufferedAt(readMs(state.positionMs)), playbackState: 'idle', isLoading: false, cues: [] };
    case 'setPlayWhenReady':
      return change(state, { playWhenReady: request.playWhenReady, playWhenReadyReason: 'user-request' });
    case 'seekByFrames':
      return change(state, { playWhenReady: false, playWhenReadyReason: 'user-request' });
    case 'changeSettings': {
      const { scrubbingModeEnabled = state.scrubbingModeEnabled } = request.settings;
      if (scrubbingModeEnabled === state.scrubbingModeEnabled) return { ...state, ...request.settings };
      return change(state, {
        ...request.settings,
        playbackSuppressionReason: scrubbingModeEnabled ? 'scrubbing' : undefined,
      });
    }
    case 'seek':
      return seek(state, request.mediaItemIndex, request.positionMs);
    case 'skipAd':
    case 'reportAdClick':
      // Only the ad's source knows what follows.
      return state;
    case 'setMediaItems':
      return set(state, request.entries, request.startIndex, request.startPositionMs);
    case 'addMediaItems':
      return add(state, request.index, request.entries);
    case 'moveMediaItems':
      return follow(state, moveRange(toPlaylist(state.timeline), request.fromIndex, request.toIndex, request.newIndex));
    case 'removeMediaItems':
      return remove(state, request.fromIndex, request.toIndex);
    case 'replaceMediaItems':
      return remove(add(state, request.toIndex, request.entries), request.fromIndex, request.toIndex);
    case 'updateMediaItems':
      return follow(state, swapItems(toPlaylist(state.timeline), request.fromIndex, request.mediaItems));
    case 'setShuffleOrder':
      return { ...state, timeline: withOrder(toPlaylist(state.timeline).children, request) };
  }
}

/** Holds the position if the change stops playback. */
function change(state: PlayerState, changes: Partial<PlayerState>): PlayerState {
  const next = { ...state, ...changes };
  return isPlayingIn(state) && !isPlayingIn(next) ? { ...next, positionMs: readMs(state.positionMs) } : next;
}

function seek(state: PlayerState, index: number, requestedMs: number | undefined): PlayerState {
  const next = jump(state, state.timeline, index, requestedMs, 'buffering');
  if (index !== state.currentMediaItemIndex || state.ad) return next;
  const { tracks, embeddedMetadata, cues } = state;
  const positionMs = readMs(next.positionMs);
  const bufferedPositionMs = readMs(state.bufferedPositionMs);
  const keepsBuffer = positionMs >= readMs(state.positionMs) && positionMs <= bufferedPositionMs;
  const buffer = keepsBuffer ? { bufferedPositionMs, bufferedAfterItemMs: readMs(state.bufferedAfterItemMs) } : {};
  return { ...next, tracks, embeddedMetadata, cues, ...buffer };
}

function set(state: PlayerState, entries: readonly PlaylistEntry[], startIndex?: number, atMs?: number): PlayerState {
  const timeline = replaceAll(state.timeline, entries, startIndex ?? (state.shuffleModeEnabled ? undefined : 0));
  const index = startIndex ?? timeline.getFirstWindowIndex(state.shuffleModeEnabled) ?? 0;
  return jump(state, timeline, index, atMs, timeline.isEmpty ? 'ended' : 'buffering');
}

function add(state: PlayerState, index: number, entries: readonly PlaylistEntry[]): PlayerState {
  if (state.timeline.isEmpty) return set(state, entries);
  return follow(state, insertEntries(toPlaylist(state.timeline), index, entries));
}

function remove(state: PlayerState, from: number, to: number): PlayerState {
  const { currentMediaItemIndex: current, shuffleModeEnabled: shuffle } = state;
  const playlist = toPlaylist(state.timeline);
  const timeline = removeRange(playlist, from, to);
  const remains = (index: number): boolean => index < from || index >= to;
  if (remains(current)) return follow(state, timeline);

  const order = (shuffle ? playlist.shuffledIndices : undefined) ?? playlist.children.map((_, index) => index);
  const next =
    order.slice(order.indexOf(current)).find(remains) ?? (state.repeatMode === 'all' ? order.find(remains) : undefined);
  if (next === undefined) return jump(state, timeline, timeline.getFirstWindowIndex(shuffle) ?? 0, undefined, 'ended');
  return jump(state, timeline, next < from ? next : next - (to - from), undefined, 'buffering');
}

/** Goes on with the same item, wherever it is in the new timeline. */
function follow(state: PlayerState, timeline: PlaylistTimeline): PlayerState {
  const window = currentWindowOf(state);
  if (!window) return { ...state, timeline };
  const index = timeline.getIndexOfWindow(window.uid)!;
  const periodShift = timeline.getWindow(index).firstPeriodIndex - window.firstPeriodIndex;
  const currentPeriodIndex =
    state.currentPeriodIndex === undefined ? undefined : state.currentPeriodIndex + periodShift;
  return { ...state, timeline, currentMediaItemIndex: index, currentPeriodIndex };
}

/** Starts afresh in an item, of which nothing is loaded. An idle player stays idle. */
function jump(
  state: PlayerState,
  timeline: Timeline,
  currentMediaItemIndex: number,
  requestedMs: number | undefined,
  playbackState: PlaybackState,
): PlayerState {
  const window = currentWindowOf({ timeline, currentMediaItemIndex });
  return {
    ...state,
    ...unbufferedAt(
      window ? Math.min(requestedMs ?? usToMs(window.defaultPositionUs), findEndMs(timeline, window)) : 0,
    ),
    timeline,
    currentMediaItemIndex,
    currentPeriodIndex: undefined,
    ad: undefined,
    playbackState: state.playbackState === 'idle' ? 'idle' : playbackState,
    isLoading: state.isLoading && playbackState !== 'ended',
    tracks: initialPlayerState.tracks,
    cues: initialPlayerState.cues,
    embeddedMetadata: initialPlayerState.embeddedMetadata,
  };
}

/** How far a seek can go. A window may grow, but not inside a last period whose length is known. */
function findEndMs(timeline: Timeline, window: TimelineWindow): number {
  if (window.durationUs !== undefined && !window.isDynamic) return usToMs(window.durationUs);
  const { positionInWindowUs, durationUs } = timeline.getPeriod(window.lastPeriodIndex);
  return durationUs === undefined ? Infinity : usToMs(positionInWindowUs + durationUs);
}

function unbufferedAt(
  positionMs: number,
): Pick<PlayerState, 'positionMs' | 'bufferedPositionMs' | 'bufferedAfterItemMs'> {
  return { positionMs, bufferedPositionMs: positionMs, bufferedAfterItemMs: 0 };
}
