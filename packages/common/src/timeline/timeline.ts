import type { AdPlaybackState } from '../ads/ad-playback-state';
import type { LiveConfiguration, MediaItem } from '../media-item';

/** What follows the end of an item: the next one, itself again, or the next one with a wrap to the first. */
export type RepeatMode = 'off' | 'one' | 'all';

/** The uid of the window in a timeline that can only ever have one. */
export const SINGLE_WINDOW_UID: string = '';

/** The playable region of one playlist item. It spans one or more periods. */
export interface TimelineWindow {
  /** Identifies the window across updates of the timeline. */
  readonly uid: string;
  readonly mediaItem: MediaItem;
  readonly durationUs: number | undefined;
  /** Where playback starts if no position is given: zero, or near the live edge. */
  readonly defaultPositionUs: number;
  /** How far into its first period the window starts. */
  readonly positionInFirstPeriodUs: number;
  readonly firstPeriodIndex: number;
  readonly lastPeriodIndex: number;
  readonly isSeekable: boolean;
  /** Whether an update of the timeline may change the window. */
  readonly isDynamic: boolean;
  /** Whether the window stands in for media that has not been read yet. */
  readonly isPlaceholder: boolean;
  /** Whether the default position of a dynamic window stays put, where it would otherwise advance with time. */
  readonly isDefaultPositionFixed?: boolean;
  /** Present for a live stream. */
  readonly live?: LiveConfiguration;
  /** The Unix time of the window's start. */
  readonly startUnixTimeMs?: number;
  /** What to add to the device's Unix time to get the origin's. */
  readonly clockOffsetMs?: number;
}

/** One piece of media with its own tracks and timestamps: a file, or a DASH period. */
export interface TimelinePeriod {
  /** Identifies the period across updates of the timeline. A placeholder's uid may not outlast it. */
  readonly uid: string;
  /** The media's own name for the period. */
  readonly id?: string;
  readonly windowIndex: number;
  readonly durationUs: number | undefined;
  /** Start of the period relative to the start of its window. Negative if the window starts inside it. */
  readonly positionInWindowUs: number;
  /** Present if the period has ads. */
  readonly adPlaybackState?: AdPlaybackState;
}

/** A time in a period. */
export interface PeriodPosition {
  readonly periodUid: string;
  readonly positionUs: number;
}

/**
 * An immutable view of the structure of media: a list of windows over a list of periods.
 *
 * ```
 * periods  |  period 0  |   period 1   |   period 2   |
 * windows  |  window 0  |      |-- window 1 ------*---|     * default position
 * ```
 */
export abstract class Timeline {
  abstract readonly windowCount: number;
  abstract readonly periodCount: number;

  /** Throws a RangeError if there is no such window. */
  abstract getWindow(windowIndex: number): TimelineWindow;
  /** Throws a RangeError if there is no such period. */
  abstract getPeriod(periodIndex: number): TimelinePeriod;
  abstract getIndexOfWindow(uid: string): number | undefined;
  abstract getIndexOfPeriod(uid: string): number | undefined;

  get isEmpty(): boolean {
    return this.windowCount === 0;
  }

  getPeriodByUid(uid: string): TimelinePeriod | undefined {
    const index = this.getIndexOfPeriod(uid);
    return index === undefined ? undefined : this.getPeriod(index);
  }

  /** The window that plays first, or `undefined` if there is none. */
  getFirstWindowIndex(_shuffle: boolean): number | undefined {
    return this.isEmpty ? undefined : 0;
  }

  /** The window that plays last, or `undefined` if there is none. */
  getLastWindowIndex(_shuffle: boolean): number | undefined {
    return this.isEmpty ? undefined : this.windowCount - 1;
  }

  /** The window that plays after `windowIndex`, or `undefined` if playback ends there. */
  getNextWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    if (repeatMode === 'one') return windowIndex;
    if (windowIndex < this.windowCount - 1) return windowIndex + 1;
    return repeatMode === 'all' ? this.getFirstWindowIndex(shuffle) : undefined;
  }

  /** The window that plays before `windowIndex`, or `undefined` if there is none. */
  getPreviousWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    if (repeatMode === 'one') return windowIndex;
    if (windowIndex > 0) return windowIndex - 1;
    return repeatMode === 'all' ? this.getLastWindowIndex(shuffle) : undefined;
  }

  /** The period that plays after `periodIndex`, or `undefined` if playback ends there. */
  getNextPeriodIndex(periodIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    const { windowIndex } = this.getPeriod(periodIndex);
    if (periodIndex < this.getWindow(windowIndex).lastPeriodIndex) return periodIndex + 1;
    const nextWindowIndex = this.getNextWindowIndex(windowIndex, repeatMode, shuffle);
    return nextWindowIndex === undefined ? undefined : this.getWindow(nextWindowIndex).firstPeriodIndex;
  }

  /**
   * Where the window's default position will be `projectionUs` from now. That of a dynamic window advances with time,
   * and is `undefined` if it would pass what is known of the window.
   */
  getProjectedDefaultPositionUs(windowIndex: number, projectionUs: number): number | undefined {
    const window = this.getWindow(windowIndex);
    const advances = window.isDynamic && !window.isPlaceholder && !window.isDefaultPositionFixed;
    if (!advances || projectionUs <= 0) return window.defaultPositionUs;
    const positionUs = window.defaultPositionUs + projectionUs;
    return window.durationUs !== undefined && positionUs <= window.durationUs ? positionUs : undefined;
  }

  /** How far a position is behind real time when the device's clock says `unixTimeMs`, if the window is live and dated. */
  getLiveOffsetMs(windowIndex: number, positionMs: number, unixTimeMs: number): number | undefined {
    const { live, startUnixTimeMs, clockOffsetMs = 0 } = this.getWindow(windowIndex);
    if (!live || startUnixTimeMs === undefined) return undefined;
    return unixTimeMs + clockOffsetMs - startUnixTimeMs - positionMs;
  }

  /**
   * Converts a position in a window, by default its default position, to one in a period. A position past the end
   * gives the last microsecond of the last period, so that a seek there shows the last frame.
   */
  getPeriodPosition(windowIndex: number, windowPositionUs?: number): PeriodPosition {
    const window = this.getWindow(windowIndex);
    const targetUs = Math.max(0, windowPositionUs ?? window.defaultPositionUs);
    let period = this.getPeriod(window.firstPeriodIndex);
    for (let index = window.firstPeriodIndex + 1; index <= window.lastPeriodIndex; index++) {
      const next = this.getPeriod(index);
      if (next.positionInWindowUs > targetUs) break;
      period = next;
    }
    const lastUs = period.durationUs === undefined ? Infinity : period.durationUs - 1;
    return { periodUid: period.uid, positionUs: Math.max(0, Math.min(targetUs - period.positionInWindowUs, lastUs)) };
  }
}

/** Throws a RangeError unless `index` addresses one of `count` windows or periods. */
export function checkTimelineIndex(kind: 'window' | 'period', index: number, count: number): void {
  if (!Number.isInteger(index) || index < 0 || index >= count) {
    throw new RangeError(`no ${kind} ${index} in a timeline that has ${count}`);
  }
}
