import type { PlayerState } from './player-state';
import { currentAdOf, currentWindowOf } from './state-queries';

/** Throws an Error that names the contradiction if no player can be in this state. */
export function validateState(state: PlayerState): void {
  const problem = findProblem(state);
  if (problem !== undefined) throw new Error(`impossible player state: ${problem}`);
}

function findProblem(state: PlayerState): string | undefined {
  const { playbackState, timeline, currentMediaItemIndex: index, currentPeriodIndex: periodIndex } = state;
  const isActive = playbackState === 'buffering' || playbackState === 'ready';
  if (state.error && playbackState !== 'idle') return `it has an error but is ${playbackState}, not idle`;
  if (timeline.isEmpty && isActive) return `it is ${playbackState} with an empty timeline`;
  if (state.isLoading && !isActive) return `it is loading while ${playbackState}`;
  if (!isIndexIn(index, 0, Math.max(0, timeline.windowCount - 1))) {
    return `currentMediaItemIndex is ${index} in a timeline of ${timeline.windowCount} items`;
  }
  if (periodIndex !== undefined) {
    const { firstPeriodIndex = 0, lastPeriodIndex = 0 } = currentWindowOf(state) ?? {};
    if (!isIndexIn(periodIndex, firstPeriodIndex, lastPeriodIndex)) {
      return `currentPeriodIndex is ${periodIndex}, but the item has periods ${firstPeriodIndex} to ${lastPeriodIndex}`;
    }
  }
  if (state.ad) {
    const { groupId, indexInGroup, contentPositionMs } = state.ad;
    if (timeline.isEmpty || !currentAdOf(state))
      return `the current period has no ad ${indexInGroup} in a break "${groupId}"`;
    if (!Number.isFinite(contentPositionMs)) return `ad.contentPositionMs is ${contentPositionMs}`;
  }
  for (const name of ['positionMs', 'bufferedPositionMs', 'bufferedAfterItemMs'] as const) {
    const value = state[name];
    if (typeof value !== 'function' && !Number.isFinite(value)) return `${name} is ${value}`;
  }
  if (!(state.volume >= 0 && state.volume <= 1)) return `volume is ${state.volume}, outside 0 to 1`;
  const { speed, pitch } = state.playbackParameters;
  if (!(speed > 0 && pitch > 0)) return `speed and pitch are ${speed} and ${pitch}, and must be positive`;
  return undefined;
}

function isIndexIn(index: number, first: number, last: number): boolean {
  return Number.isInteger(index) && index >= first && index <= last;
}
