import type { AnalyticsEvent, AnalyticsSource } from './analytics-event';
import { Tally, type ItemPlaybackStats, type PlaybackStats } from './playback-stats';
import { PlaybackTracker } from './playback-tracker';

/** Options of `trackPlaybackStats`. */
export interface PlaybackStatsOptions {
  /** Gets the final figures of each playback that became the current one. */
  readonly onPlaybackEnded?: (stats: ItemPlaybackStats) => void;
}

/** A player's figures. Each read gives a new snapshot, as of that moment. */
export interface PlaybackStatsTracker {
  /** Those of the playback that is under way, if one is. */
  readonly current: ItemPlaybackStats | undefined;
  /** Those of every playback since tracking began, ended or not. */
  readonly total: PlaybackStats;
  /** Stops tracking, and leaves the figures as they are. Releasing the player does so too. */
  stop(): void;
}

/** How many playbacks that are over are told from new ones, when a late event names them. */
const MAX_ENDED: number = 256;

/** Keeps statistics of what a player plays from now on. It holds no history, so its memory does not grow. */
export function trackPlaybackStats(player: AnalyticsSource, options: PlaybackStatsOptions = {}): PlaybackStatsTracker {
  const open = new Map<number, PlaybackTracker>();
  const endedIds = new Set<number>();
  const ended = new Tally();
  let current: PlaybackTracker | undefined;
  let stoppedAtMs: number | undefined;

  const remove = player.addAnalyticsListener((event: AnalyticsEvent): void => {
    const { type, playbackId, timeMs } = event;
    const tracker = open.get(playbackId) ?? new PlaybackTracker(event);
    tracker.take(event);
    if (type === 'playbackStarted') current = tracker;
    if (type !== 'playbackEnded' && !endedIds.has(playbackId)) return void open.set(playbackId, tracker);
    ended.add(tracker.getTally(timeMs));
    open.delete(playbackId);
    if (endedIds.add(playbackId).size > MAX_ENDED) endedIds.delete(endedIds.values().next().value!);
    if (tracker !== current) return;
    current = undefined;
    options.onPlaybackEnded?.(tracker.getStats(timeMs));
  });

  return {
    get current(): ItemPlaybackStats | undefined {
      return current?.getStats(stoppedAtMs ?? player.analyticsTimeMs);
    },
    get total(): PlaybackStats {
      const nowMs = stoppedAtMs ?? player.analyticsTimeMs;
      return [...open.values()].reduce((sum, each) => sum.add(each.getTally(nowMs)), new Tally().add(ended)).stats;
    },
    stop(): void {
      stoppedAtMs ??= player.analyticsTimeMs;
      remove();
    },
  };
}
