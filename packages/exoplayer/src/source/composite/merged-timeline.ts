import { ForwardingTimeline, type Timeline, type TimelinePeriod, type TimelineWindow } from '@exoweb/common';

/** How the timelines of merged sources are fitted to each other. */
export interface MergeRules {
  /** Whether to line the sources up by the starts of their windows, as clips need. By default, by their periods' own time. */
  readonly alignsWindows?: boolean;
  /** Whether each period ends with the shortest source's. By default, with the first source's. */
  readonly clipsToShortest?: boolean;
}

/** The first of several timelines that have as many periods as each other, limited by the rest. */
export class MergedTimeline extends ForwardingTimeline {
  readonly #timelines: readonly Timeline[];
  readonly #rules: MergeRules;
  readonly #periods: TimelinePeriod[] = [];

  constructor(timelines: readonly Timeline[], rules: MergeRules) {
    super(timelines[0]!);
    this.#timelines = timelines;
    this.#rules = rules;
    for (let index = 0; index < this.periodCount; index++) {
      const period = this.timeline.getPeriod(index);
      const previous = this.#periods[index - 1];
      const positionInWindowUs =
        previous?.windowIndex === period.windowIndex && previous.durationUs !== undefined
          ? previous.positionInWindowUs + previous.durationUs
          : period.positionInWindowUs;
      this.#periods.push({ ...period, positionInWindowUs, durationUs: this.#findDurationUs(index) });
    }
  }

  /** What to add to a time in a merged period to get that in one source's. */
  getOffsetUs(sourceIndex: number, periodIndex: number): number {
    if (!this.#rules.alignsWindows) return 0;
    const startOf = (timeline: Timeline): number => Math.max(0, -timeline.getPeriod(periodIndex).positionInWindowUs);
    return startOf(this.#timelines[sourceIndex]!) - startOf(this.timeline);
  }

  /** Where one source's period must stop, in merged time, so as not to run into the next. */
  getCutUs(sourceIndex: number, periodIndex: number): number {
    const { durationUs = Infinity, windowIndex } = this.getPeriod(periodIndex);
    const { isDynamic, lastPeriodIndex } = this.getWindow(windowIndex);
    const mayGrow = isDynamic && periodIndex === lastPeriodIndex;
    return mayGrow || this.#getEndUs(sourceIndex, periodIndex) <= durationUs ? Infinity : durationUs;
  }

  override getPeriod(periodIndex: number): TimelinePeriod {
    return this.#periods[periodIndex] ?? super.getPeriod(periodIndex);
  }

  override getWindow(windowIndex: number): TimelineWindow {
    const window = super.getWindow(windowIndex);
    const last = this.getPeriod(window.lastPeriodIndex);
    const endUs = Math.min(window.durationUs ?? Infinity, last.positionInWindowUs + (last.durationUs ?? Infinity));
    const durationUs = endUs === Infinity ? undefined : Math.max(0, endUs);
    const areAllSeekable = this.#timelines.every((timeline) => {
      const other = timeline.getWindow(timeline.getPeriod(window.firstPeriodIndex).windowIndex);
      return other.isSeekable || other.isPlaceholder;
    });
    return { ...window, durationUs, isSeekable: window.isSeekable && areAllSeekable };
  }

  #findDurationUs(periodIndex: number): number | undefined {
    const limiting = this.#rules.clipsToShortest ? this.#timelines : [this.timeline];
    const endUs = Math.min(...limiting.map((_, sourceIndex) => this.#getEndUs(sourceIndex, periodIndex)));
    return endUs === Infinity ? undefined : endUs;
  }

  #getEndUs(sourceIndex: number, periodIndex: number): number {
    const { durationUs = Infinity } = this.#timelines[sourceIndex]!.getPeriod(periodIndex);
    return durationUs - this.getOffsetUs(sourceIndex, periodIndex);
  }
}
