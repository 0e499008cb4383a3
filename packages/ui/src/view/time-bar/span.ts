import { hasPlayedAdGroup, type Player, type TimelineWindow } from '@exoweb/common';

/** The part of the current item that the bar stands for: from zero to `endMs`. */
export interface Span {
  /** The duration or the live edge. Zero if there is nothing to measure against. */
  readonly endMs: number;
  readonly isLive: boolean;
  readonly canSeek: boolean;
}

/** Playback wanders about its target offset, so a position this near the edge counts as on it. */
const LIVE_TOLERANCE_MS: number = 4000;

export function currentWindow({ currentTimeline, currentMediaItemIndex }: Player): TimelineWindow | undefined {
  return currentTimeline.isEmpty ? undefined : currentTimeline.getWindow(currentMediaItemIndex);
}

export function isAtLiveEdge({ isLive, endMs }: Span, positionMs: number): boolean {
  return isLive && endMs - positionMs <= Math.min(LIVE_TOLERANCE_MS, endMs / 4);
}

/** Returns a function that reads a player's span. Call it after each run of events, to keep up with a live window. */
export function followSpan(player: Player): () => Span {
  let shape: string | undefined;
  let shapeSinceMs = 0;
  return (): Span => {
    const window = currentWindow(player);
    const isLive = window?.live !== undefined && window.isDynamic;
    let endMs = player.durationMs ?? 0;
    if (isLive) {
      // A window moves a segment at a time, but its edge moves with the clock. Else the time behind would rise and fall.
      const latest = [window.uid, window.positionInFirstPeriodUs, window.defaultPositionUs].join();
      if (latest !== shape) [shape, shapeSinceMs] = [latest, performance.now()];
      endMs = Math.min(endMs, window.defaultPositionUs / 1000 + performance.now() - shapeSinceMs);
    }
    return { endMs, isLive, canSeek: endMs > 0 && player.availableCommands.has('seekInCurrentMediaItem') };
  };
}

/** Where the breaks that are yet to play come in the current item. */
export function findAdBreaks(player: Player): number[] {
  const window = currentWindow(player);
  if (!window) return [];
  const timesMs: number[] = [];
  for (let index = window.firstPeriodIndex; index <= window.lastPeriodIndex; index++) {
    const { adPlaybackState, positionInWindowUs, durationUs } = player.currentTimeline.getPeriod(index);
    for (const group of adPlaybackState?.groups ?? []) {
      const timeUs = group.timeUs === 'end' ? durationUs : group.timeUs;
      if (timeUs !== undefined && !hasPlayedAdGroup(group)) timesMs.push((positionInWindowUs + timeUs) / 1000);
    }
  }
  return timesMs;
}
