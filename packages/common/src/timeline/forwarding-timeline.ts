import { Timeline, type RepeatMode, type TimelinePeriod, type TimelineWindow } from './timeline';

/** A timeline that answers as another does. Override a method to change one aspect of it. */
export class ForwardingTimeline extends Timeline {
  readonly windowCount: number;
  readonly periodCount: number;
  protected readonly timeline: Timeline;

  constructor(timeline: Timeline) {
    super();
    this.timeline = timeline;
    this.windowCount = timeline.windowCount;
    this.periodCount = timeline.periodCount;
  }

  getWindow(windowIndex: number): TimelineWindow {
    return this.timeline.getWindow(windowIndex);
  }

  getPeriod(periodIndex: number): TimelinePeriod {
    return this.timeline.getPeriod(periodIndex);
  }

  getIndexOfWindow(uid: string): number | undefined {
    return this.timeline.getIndexOfWindow(uid);
  }

  getIndexOfPeriod(uid: string): number | undefined {
    return this.timeline.getIndexOfPeriod(uid);
  }

  override getFirstWindowIndex(shuffle: boolean): number | undefined {
    return this.timeline.getFirstWindowIndex(shuffle);
  }

  override getLastWindowIndex(shuffle: boolean): number | undefined {
    return this.timeline.getLastWindowIndex(shuffle);
  }

  override getNextWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return this.timeline.getNextWindowIndex(windowIndex, repeatMode, shuffle);
  }

  override getPreviousWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return this.timeline.getPreviousWindowIndex(windowIndex, repeatMode, shuffle);
  }
}
