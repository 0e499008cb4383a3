import { PlaybackError, SingleWindowTimeline, type MediaItem, type Timeline } from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId } from '../media-source';
import { isDatedLive, isPlaceholder, isSingleWindow, MaskedTimeline } from './masked-timeline';
import { MaskingMediaPeriod } from './masking-media-period';
import { WrappingMediaSource, type WrappingMediaSourceOptions } from './wrapping-media-source';

/** What a MaskingMediaSource wraps, and when it starts it. */
export interface MaskingMediaSourceOptions extends WrappingMediaSourceOptions {
  /** Whether to start the source only when a period is asked for. One whose windows come and go always starts at once. */
  readonly isLazy?: boolean;
}

interface PeriodRequest {
  readonly id: MediaPeriodId;
  /** The timeline that the period's start position is meant for. */
  readonly askedIn: Timeline;
  /** The uid of the child's period, once that has been made. */
  openedUid?: string;
}

/**
 * Gives a timeline at once, and periods on demand, for a source that takes time to prepare. The uids of its placeholder
 * stay valid in the real timeline, and what it has learnt outlasts being released, unless that was of a live stream.
 */
export class MaskingMediaSource extends WrappingMediaSource {
  readonly #isLazy: boolean;
  readonly #periods: Map<MaskingMediaPeriod, PeriodRequest> = new Map();
  #masked: MaskedTimeline;
  /** What the child has given in this preparation. */
  #childTimeline: Timeline | undefined;
  #isChildStarted: boolean = false;
  #hasBeenLive: boolean = false;
  #startError: PlaybackError | undefined;

  constructor(options: MaskingMediaSourceOptions) {
    super(options);
    const { source, isLazy = false } = options;
    this.#masked = new MaskedTimeline(source.initialTimeline ?? SingleWindowTimeline.placeholder(source.mediaItem));
    this.#isLazy = isLazy && isSingleWindow(this.#masked);
  }

  override get initialTimeline(): Timeline {
    return this.#masked;
  }

  override get error(): PlaybackError | undefined {
    return this.#startError ?? super.error;
  }

  override updateMediaItem(mediaItem: MediaItem): void {
    this.#masked = this.#masked.withMediaItem(mediaItem);
    super.updateMediaItem(mediaItem);
    if (this.timeline !== this.#masked) this.publishTimeline(this.#masked);
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    const period = new MaskingMediaPeriod({
      source: this.source,
      getSourceError: (): PlaybackError | undefined => this.error,
    });
    const request = { id, askedIn: this.#masked };
    this.#startChild();
    this.#periods.set(period, request);
    this.#open(period, request);
    return period;
  }

  override releasePeriod(period: MediaPeriod): void {
    if (period instanceof MaskingMediaPeriod && this.#periods.delete(period)) period.release();
  }

  protected override onPrepare(signal: AbortSignal): void {
    signal.addEventListener('abort', () => {
      this.#childTimeline = this.#startError = undefined;
      if (this.#hasBeenLive) this.#masked = this.#masked.toPlaceholder();
      this.#isChildStarted = this.#hasBeenLive = false;
    });
    if (!this.#isLazy) this.#startChild();
    if (!this.timeline) this.publishTimeline(this.#masked);
  }

  protected override onChildTimeline(timeline: Timeline): void {
    this.#childTimeline = timeline;
    this.#hasBeenLive ||= isDatedLive(timeline);
    // A child that starts over must not take away what is known of it.
    const isStartingOver = isPlaceholder(timeline) && isSingleWindow(this.#masked) && !isPlaceholder(this.#masked);
    if (!isStartingOver) this.#masked = this.#masked.withTimeline(timeline);
    if (this.timeline !== this.#masked) this.publishTimeline(this.#masked);
    for (const [period, request] of this.#periods) this.#open(period, request);
  }

  #startChild(): void {
    if (this.#isChildStarted) return;
    this.#isChildStarted = true;
    try {
      this.prepareChild(this.source, (timeline) => this.onChildTimeline(timeline));
    } catch (error) {
      this.#startError = PlaybackError.from(error);
    }
  }

  #open(period: MaskingMediaPeriod, request: PeriodRequest): void {
    const periodUid = this.#masked.toRealPeriodUid(request.id.periodUid);
    if (periodUid === request.openedUid || this.#childTimeline?.getIndexOfPeriod(periodUid) === undefined) return;
    request.openedUid = periodUid;
    period.open({ ...request.id, periodUid }, (positionUs) => resolvePositionUs(request, positionUs, this.#masked));
  }
}

/** Where a position in a placeholder turns out to be, so that the first request goes to the right place. */
function resolvePositionUs({ id, askedIn }: PeriodRequest, positionUs: number, timeline: Timeline): number {
  const period = timeline.getPeriodByUid(id.periodUid);
  if (!period || !isPlaceholder(askedIn)) return positionUs;
  const windowPositionUs = positionUs + askedIn.getPeriod(0).positionInWindowUs;
  const isDefault = windowPositionUs === askedIn.getWindow(0).defaultPositionUs;
  const resolved = timeline.getPeriodPosition(period.windowIndex, isDefault ? undefined : windowPositionUs);
  return resolved.periodUid === id.periodUid ? resolved.positionUs : Math.max(0, -period.positionInWindowUs);
}
