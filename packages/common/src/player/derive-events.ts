import type { MediaMetadata } from '../media-item';
import { getAvailableCommands, settingNames } from './available-commands';
import type { PlayerCommand } from './commands';
import { compareTimelines } from './compare-timelines';
import type { NamedEvent } from './event-queue';
import type { MediaItemTransitionReason, PlayerEvents, PositionInfo, TimelineChangeReason } from './events';
import type { PlayerRequest } from './player-request';
import type { Discontinuity, PlayerState } from './player-state';
import { isSameValue } from './same-value';
import {
  adGroupIndexOf,
  currentWindowOf,
  isPlayingIn,
  isSameAd,
  mediaMetadataOf,
  navigationMode,
  periodIndexAt,
  readMs,
} from './state-queries';

/** A state as a player shows it, with the values that follow from it. */
export interface ShownState {
  readonly state: PlayerState;
  readonly availableCommands: ReadonlySet<PlayerCommand>;
  readonly mediaMetadata: MediaMetadata;
  /** The last position read. It is kept because a position function may already describe the next state. */
  lastPositionMs: number;
}

/** What led from one state to the next: a request, the end of a placeholder, or the implementation on its own. */
export type ChangeCause = PlayerRequest | { readonly type: 'settled' | 'invalidated' };

type PositionJump = PlayerEvents['positionDiscontinuity'];

/** Works out the derived values. Those that have not changed since `before` keep their identity. */
export function showState(state: PlayerState, before: ShownState | undefined): ShownState {
  const commands = getAvailableCommands(state);
  const metadata = mediaMetadataOf(state);
  const old = before?.availableCommands;
  return {
    state,
    availableCommands: old?.size === commands.size && [...old].every((name) => commands.has(name)) ? old : commands,
    mediaMetadata: before && isSameValue(before.mediaMetadata, metadata) ? before.mediaMetadata : metadata,
    lastPositionMs: readMs(state.positionMs),
  };
}

/** The events that tell of a change, in the order that they fire. */
export function deriveEvents(before: ShownState, after: ShownState, cause: ChangeCause): readonly NamedEvent[] {
  const a = before.state;
  const b = after.state;
  const events: NamedEvent[] = [];
  const addIfChanged = (name: keyof PlayerState & keyof PlayerEvents): void => {
    if (!isSameValue(a[name], b[name])) events.push([name, b[name]] as NamedEvent);
  };

  const timelineReason = findTimelineChange(a, b, cause);
  if (timelineReason) events.push(['timeline', { timeline: b.timeline, reason: timelineReason }]);
  const jump = findJump(before, after, cause);
  if (jump) events.push(['positionDiscontinuity', jump]);
  const reason = findTransition(a, b, jump, cause);
  if (reason) events.push(['mediaItemTransition', { mediaItem: currentWindowOf(b)?.mediaItem, reason }]);
  if (b.error && b.error !== a.error) events.push(['error', b.error]);
  addIfChanged('tracks');
  if (before.mediaMetadata !== after.mediaMetadata) events.push(['mediaMetadata', after.mediaMetadata]);
  addIfChanged('isLoading');
  addIfChanged('playbackState');
  if (a.playWhenReady !== b.playWhenReady) {
    events.push(['playWhenReady', { playWhenReady: b.playWhenReady, reason: b.playWhenReadyReason }]);
  }
  addIfChanged('playbackSuppressionReason');
  if (isPlayingIn(a) !== isPlayingIn(b)) events.push(['isPlaying', isPlayingIn(b)]);
  settingNames.forEach(addIfChanged);
  addIfChanged('videoSize');
  addIfChanged('videoFormat');
  addIfChanged('audioFormat');
  if (b.firstFrameCount > a.firstFrameCount) events.push(['renderedFirstFrame', undefined]);
  addIfChanged('cues');
  if (before.availableCommands !== after.availableCommands) events.push(['availableCommands', after.availableCommands]);
  return events;
}

function findTimelineChange(a: PlayerState, b: PlayerState, cause: ChangeCause): TimelineChangeReason | undefined {
  const difference = compareTimelines(a.timeline, b.timeline);
  if (difference === undefined) return undefined;
  // A placeholder can only guess the shuffled order, and a wrong guess matters to nobody while shuffle is off.
  if (difference === 'shuffle-order' && cause.type === 'settled' && !b.shuffleModeEnabled) return undefined;
  return difference !== 'media' || cause.type === 'updateMediaItems' ? 'playlist-changed' : 'source-update';
}

function findJump(before: ShownState, after: ShownState, cause: ChangeCause): PositionJump | undefined {
  const discontinuity = findDiscontinuity(before.state, after.state, cause);
  if (!discontinuity) return undefined;
  const { reason, oldPositionMs = before.lastPositionMs, newPositionMs = after.lastPositionMs } = discontinuity;
  // Playback that ran off the end of a period is at the next one's first instant, but was in the one before.
  const inOldPeriodMs = reason === 'auto-transition' ? oldPositionMs - 1 : oldPositionMs;
  return {
    oldPosition: describePosition(before.state, oldPositionMs, inOldPeriodMs),
    newPosition: describePosition(after.state, newPositionMs, newPositionMs),
    reason,
  };
}

function findDiscontinuity(a: PlayerState, b: PlayerState, cause: ChangeCause): Discontinuity | undefined {
  if (cause.type === 'seek') return { reason: 'seek' };
  const oldUid = currentWindowOf(a)?.uid;
  if (oldUid === undefined) return undefined;
  if (b.discontinuity && b.discontinuity !== a.discontinuity) return b.discontinuity;
  if (oldUid === currentWindowOf(b)?.uid) return isSameAd(a.ad, b.ad) ? undefined : { reason: 'internal' };
  return { reason: b.timeline.getIndexOfWindow(oldUid) === undefined ? 'remove' : 'internal' };
}

function describePosition(state: PlayerState, positionMs: number, inPeriodMs: number): PositionInfo {
  return {
    mediaItemIndex: state.currentMediaItemIndex,
    mediaItem: currentWindowOf(state)?.mediaItem,
    periodIndex: periodIndexAt(state, inPeriodMs),
    positionMs,
    contentPositionMs: state.ad?.contentPositionMs ?? positionMs,
    ...(state.ad && { adGroupIndex: adGroupIndexOf(state), adIndexInAdGroup: state.ad.indexInGroup }),
  };
}

function findTransition(
  a: PlayerState,
  b: PlayerState,
  jump: PositionJump | undefined,
  cause: ChangeCause,
): MediaItemTransitionReason | undefined {
  const from = currentWindowOf(a);
  const to = currentWindowOf(b);
  if (from?.uid !== to?.uid) {
    if (!to || !jump) return 'playlist-changed';
    if (jump.reason === 'auto-transition' || jump.reason === 'skip') return 'auto';
    return jump.reason === 'seek' || jump.reason === 'seek-adjustment' ? 'seek' : 'playlist-changed';
  }
  if (!from || !to || !jump) return undefined;
  if (cause.type === 'seek') return stepsToSameItem(a, cause) ? 'seek' : undefined;
  if (jump.reason !== 'auto-transition' && !(jump.reason === 'skip' && a.ad)) return undefined;
  const startsItem = b.discontinuity?.startsItem;
  if (startsItem !== undefined) return startsItem ? 'repeat' : undefined;
  const { oldPosition, newPosition } = jump;
  if (a.ad || b.ad) return newPosition.contentPositionMs < oldPosition.contentPositionMs ? 'repeat' : undefined;
  const hasOnePeriod = from.firstPeriodIndex === from.lastPeriodIndex && to.firstPeriodIndex === to.lastPeriodIndex;
  const wentBack =
    newPosition.positionMs < oldPosition.positionMs &&
    newPosition.periodIndex - to.firstPeriodIndex < oldPosition.periodIndex - from.firstPeriodIndex;
  return hasOnePeriod || wentBack ? 'repeat' : undefined;
}

/** Whether a seek within one item was "next" or "previous" wrapping around a playlist of one. */
function stepsToSameItem(state: PlayerState, { command, positionMs }: PlayerRequest & { type: 'seek' }): boolean {
  if (command === 'seekToNextMediaItem' || command === 'seekToPreviousMediaItem') return true;
  if (command === 'seekToPrevious') return positionMs === undefined;
  const { timeline, currentMediaItemIndex: index, repeatMode, shuffleModeEnabled } = state;
  const nextIndex = timeline.getNextWindowIndex(index, navigationMode(repeatMode), shuffleModeEnabled);
  return command === 'seekToNext' && nextIndex === index;
}
