import { PlaylistTimeline, type PeriodPosition, type Timeline } from '@exoweb/common';

/** Something to do when playback reaches a position in a window. */
export interface ScheduledMessage {
  readonly windowUid: string;
  readonly windowPositionUs: number;
  readonly repeats: boolean;
  readonly deliver: () => void;
}

interface Entry extends ScheduledMessage {
  /** Found once the window is real, and then kept, so that a live window's sliding does not move it. */
  place?: PeriodPosition;
}

/** The messages that wait for their position. The loop finds those that are due, and they are delivered after its pass. */
export class MessageSchedule {
  readonly #entries: Set<Entry> = new Set();
  readonly #due: Entry[] = [];
  #timeline: Timeline = new PlaylistTimeline();
  #swept: { readonly start: PeriodPosition; readonly toUs: number } | undefined;

  get hasDue(): boolean {
    return this.#due.length > 0;
  }

  /** Returns a function that cancels the message, even if it is already due. */
  add(message: ScheduledMessage): () => void {
    const entry: Entry = { ...message };
    this.#entries.add(entry);
    this.#locate(entry);
    return (): void => void this.#entries.delete(entry);
  }

  /** Places the messages whose window has become real, and drops those whose window has gone. */
  setTimeline(timeline: Timeline): void {
    this.#timeline = timeline;
    for (const entry of this.#entries) this.#locate(entry);
  }

  /**
   * Notes that playback has run from `start`, which is the same object until it next jumps, to `positionUs` in that
   * period. Returns the time in the period of the next message.
   */
  sweep(start: PeriodPosition, positionUs: number, endUs: number = Infinity): number {
    const fromUs = this.#swept?.start === start ? this.#swept.toUs + 1 : start.positionUs;
    this.#swept = { start, toUs: positionUs };
    const reached: { readonly entry: Entry; readonly timeUs: number }[] = [];
    let nextUs = Infinity;
    for (const entry of this.#entries) {
      if (entry.place?.periodUid !== start.periodUid) continue;
      const timeUs = Math.min(entry.place.positionUs, endUs - 1);
      if (timeUs > positionUs) nextUs = Math.min(nextUs, timeUs === endUs - 1 ? endUs : timeUs);
      else if (timeUs >= fromUs) reached.push({ entry, timeUs });
    }
    for (const { entry } of reached.sort((a, b) => a.timeUs - b.timeUs)) this.#due.push(entry);
    return nextUs;
  }

  deliverDue(): void {
    for (const entry of this.#due.splice(0)) {
      // The one before may have cancelled it.
      if (entry.repeats ? this.#entries.has(entry) : this.#entries.delete(entry)) entry.deliver();
    }
  }

  clear(): void {
    this.#entries.clear();
  }

  #locate(entry: Entry): void {
    const timeline = this.#timeline;
    const windowIndex = timeline.getIndexOfWindow(entry.windowUid);
    if (windowIndex === undefined) {
      this.#entries.delete(entry);
      return;
    }
    const { isPlaceholder, isDynamic } = timeline.getWindow(windowIndex);
    // A window that stands still may yet correct its duration, and with it where its end is.
    if (isPlaceholder || (isDynamic && entry.place)) return;
    entry.place = timeline.getPeriodPosition(windowIndex, entry.windowPositionUs);
  }
}
