import { findAd, type Ad, type AdId } from '../ads/ad-playback-state';
import type { MediaMetadata } from '../media-item';
import { msToUs } from '../time';
import type { RepeatMode, TimelineWindow } from '../timeline/timeline';
import type { PlayerState } from './player-state';

/** The present value of a time that may be moving. */
export function readMs(timeMs: number | (() => number)): number {
  return typeof timeMs === 'function' ? timeMs() : timeMs;
}

/** The window of the current item, unless the timeline is empty. */
export function currentWindowOf({
  timeline,
  currentMediaItemIndex,
}: Pick<PlayerState, 'timeline' | 'currentMediaItemIndex'>): TimelineWindow | undefined {
  return timeline.isEmpty ? undefined : timeline.getWindow(currentMediaItemIndex);
}

/** The repeat mode for stepping between items, which "repeat one" must not prevent. */
export function navigationMode(repeatMode: RepeatMode): RepeatMode {
  return repeatMode === 'one' ? 'off' : repeatMode;
}

/** Whether the position is advancing. */
export function isPlayingIn(
  state: Pick<PlayerState, 'playbackState' | 'playWhenReady' | 'playbackSuppressionReason'>,
): boolean {
  return state.playbackState === 'ready' && state.playWhenReady && state.playbackSuppressionReason === undefined;
}

/** The period that the state names, or else the one that holds the position or the ad. */
export function periodIndexAt(state: PlayerState, positionMs: number): number {
  const { timeline, currentMediaItemIndex, currentPeriodIndex, ad } = state;
  if (timeline.isEmpty) return 0;
  if (currentPeriodIndex !== undefined) return currentPeriodIndex;
  const { firstPeriodIndex, lastPeriodIndex } = timeline.getWindow(currentMediaItemIndex);
  let index = firstPeriodIndex;
  const positionUs = msToUs(ad?.contentPositionMs ?? positionMs);
  while (index < lastPeriodIndex && timeline.getPeriod(index + 1).positionInWindowUs <= positionUs) index++;
  // The content may go on in a later period than that of the break.
  while (ad && index > firstPeriodIndex && !findAd(timeline.getPeriod(index).adPlaybackState, ad)) index--;
  return index;
}

/** The ad that the state names, if its period has it. */
export function currentAdOf(state: PlayerState): Ad | undefined {
  return state.ad && findAd(state.timeline.getPeriod(periodIndexAt(state, 0)).adPlaybackState, state.ad);
}

/** Whether an ad is under way, so that no seek may stay in its item. A stopped player can be sent anywhere. */
export function isHeldByAd({ ad, playbackState }: PlayerState): boolean {
  return ad !== undefined && (playbackState === 'buffering' || playbackState === 'ready');
}

/** The index in its period of the break that is playing. */
export function adGroupIndexOf(state: PlayerState): number | undefined {
  const { ad, timeline } = state;
  return (
    ad && timeline.getPeriod(periodIndexAt(state, 0)).adPlaybackState?.groups.findIndex(({ id }) => id === ad.groupId)
  );
}

/** Whether two ids name the same ad, or both name none. */
export function isSameAd(a: AdId | undefined, b: AdId | undefined): boolean {
  return a?.groupId === b?.groupId && a?.indexInGroup === b?.indexInGroup;
}

/** The current item's metadata, over that found in its media. */
export function mediaMetadataOf(state: PlayerState): MediaMetadata {
  const own = Object.entries(currentWindowOf(state)?.mediaItem.metadata ?? {});
  return { ...state.embeddedMetadata, ...Object.fromEntries(own.filter(([, value]) => value !== undefined)) };
}
