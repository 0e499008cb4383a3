import type { MediaItem } from '../media-item';
import { checkTimelineIndex, SINGLE_WINDOW_UID, Timeline, type TimelinePeriod, type TimelineWindow } from './timeline';

/** A period of a SingleWindowTimeline. Only the last may have an unknown duration. */
export type PeriodOptions = Omit<TimelinePeriod, 'windowIndex' | 'positionInWindowUs'>;

/** Describes a window. Times default to zero or unknown, and flags to false. */
export interface WindowOptions extends Partial<Omit<TimelineWindow, 'uid' | 'firstPeriodIndex' | 'lastPeriodIndex'>> {
  readonly mediaItem: MediaItem;
  /** By default, one period that ends where the window does. */
  readonly periods?: readonly PeriodOptions[];
}

/** The timeline of one item: one window over one or more periods. */
export class SingleWindowTimeline extends Timeline {
  readonly windowCount: number = 1;
  readonly periodCount: number;
  readonly #window: TimelineWindow;
  readonly #periods: readonly TimelinePeriod[];

  constructor(options: WindowOptions) {
    super();
    const { durationUs, positionInFirstPeriodUs = 0 } = options;
    let { periods } = options;
    periods ??= [{ uid: '0', durationUs: durationUs === undefined ? undefined : positionInFirstPeriodUs + durationUs }];
    if (periods.length === 0) throw new RangeError('a window needs at least one period');
    let startUs: number | undefined = 0 - positionInFirstPeriodUs;
    this.#periods = periods.map((period): TimelinePeriod => {
      const positionInWindowUs = startUs;
      if (positionInWindowUs === undefined) throw new RangeError('only the last period may have an unknown duration');
      startUs = period.durationUs === undefined ? undefined : positionInWindowUs + period.durationUs;
      return {
        uid: period.uid,
        id: period.id,
        windowIndex: 0,
        durationUs: period.durationUs,
        positionInWindowUs,
        adPlaybackState: period.adPlaybackState,
      } satisfies Record<keyof TimelinePeriod, unknown>;
    });
    this.periodCount = periods.length;
    // Field by field, as adding to a spread object is many times slower, and a playlist builds thousands of these.
    this.#window = {
      uid: SINGLE_WINDOW_UID,
      mediaItem: options.mediaItem,
      durationUs,
      positionInFirstPeriodUs,
      defaultPositionUs: options.defaultPositionUs ?? 0,
      isSeekable: options.isSeekable ?? false,
      isDynamic: options.isDynamic ?? false,
      isPlaceholder: options.isPlaceholder ?? false,
      firstPeriodIndex: 0,
      lastPeriodIndex: periods.length - 1,
      isDefaultPositionFixed: options.isDefaultPositionFixed,
      live: options.live,
      startUnixTimeMs: options.startUnixTimeMs,
      clockOffsetMs: options.clockOffsetMs,
    } satisfies Record<keyof TimelineWindow, unknown>;
  }

  /** A timeline for an item of which nothing is known yet. */
  static placeholder(mediaItem: MediaItem): SingleWindowTimeline {
    return new SingleWindowTimeline({ mediaItem, isDynamic: true, isPlaceholder: true });
  }

  getWindow(windowIndex: number): TimelineWindow {
    checkTimelineIndex('window', windowIndex, 1);
    return this.#window;
  }

  getPeriod(periodIndex: number): TimelinePeriod {
    checkTimelineIndex('period', periodIndex, this.periodCount);
    return this.#periods[periodIndex]!;
  }

  getIndexOfWindow(uid: string): number | undefined {
    return uid === SINGLE_WINDOW_UID ? 0 : undefined;
  }

  getIndexOfPeriod(uid: string): number | undefined {
    const index = this.#periods.findIndex((period) => period.uid === uid);
    return index < 0 ? undefined : index;
  }
}
