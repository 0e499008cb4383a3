import type { PlaybackError } from '@exoweb/common';
import type { Period } from '../mpd/model';
import type { SegmentIndex, SegmentSpan } from '../mpd/segment-index';
import type { BaseUrlChooser, PeriodFeed } from '../period-feed';

/** What is true of the whole presentation. Its times are on the scale of `Period.startUs`. */
export interface Presentation extends Pick<PeriodFeed, 'isLive' | 'nowUs' | 'error' | 'baseUrls' | 'listen'> {
  readonly timeShiftBufferDepthUs: number | undefined;
  onExhausted(): void;
  onManifestEvent(data: Uint8Array, timeUs: number): void;
}

/** A period through its versions. The PeriodList keeps its fields up to date. */
export class TrackedPeriod implements PeriodFeed {
  uid: string;
  period: Period;
  endUs: number | undefined;
  next: TrackedPeriod | undefined;
  /** Whether the manifest has listed all that it will. */
  isComplete: boolean = false;
  /** Whether a stream has run off its list since the last refresh. */
  isExhausted: boolean = false;
  /** How many MediaPeriods play it. */
  userCount: number = 0;
  readonly #presentation: Presentation;

  constructor(uid: string, period: Period, presentation: Presentation) {
    this.uid = uid;
    this.period = period;
    this.#presentation = presentation;
  }

  /** Its duration in the timeline, which includes any gap after it. */
  get spanUs(): number | undefined {
    return this.next ? this.next.period.startUs - this.period.startUs : this.endUs;
  }

  get isLive(): boolean {
    return this.#presentation.isLive;
  }

  get isFinal(): boolean {
    return this.isComplete || !this.isLive;
  }

  get nowUs(): number {
    return this.isLive ? this.#presentation.nowUs - this.period.startUs : Infinity;
  }

  get error(): PlaybackError | undefined {
    return this.#presentation.error;
  }

  get baseUrls(): BaseUrlChooser {
    return this.#presentation.baseUrls;
  }

  available(index: SegmentIndex): SegmentSpan {
    return this.isLive ? index.available(this.nowUs, this.#presentation.timeShiftBufferDepthUs) : index;
  }

  listen(onChange: () => void): () => void {
    return this.#presentation.listen(onChange);
  }

  reportExhausted(): void {
    if (this.isExhausted) return;
    this.isExhausted = true;
    this.#presentation.onExhausted();
  }

  reportManifestEvent({ data, timeUs }: { readonly timeUs: number; readonly data: Uint8Array }): void {
    this.#presentation.onManifestEvent(data, this.period.startUs + timeUs);
  }
}
