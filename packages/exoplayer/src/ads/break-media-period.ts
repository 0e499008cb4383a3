import { ClippingMediaPeriod } from '../source/composite/clipping-media-period';
import type { ClippingSampleStream } from '../source/composite/clipping-sample-stream';
import { ForwardingMediaPeriod } from '../source/composite/forwarding-media-period';
import { selectWrappedStreams, type WrappedStream } from '../source/composite/select-wrapped-streams';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { MediaPeriodId } from '../source/media-source';
import { isSparseType } from '../source/retention';
import type { SampleStream, StreamRead, StreamSample } from '../source/sample-stream';
import type { AdReport } from './ad-report';

/** A period of content or of an ad, as far as following playback goes. */
export interface ObservedPeriod {
  readonly id: MediaPeriodId;
  /** Where it was prepared at, or last sought to. */
  readonly startUs: number;
  /** Whether all that it has to play is loaded. */
  readonly isLoaded: boolean;
}

/** Hears what the player tells the periods of an item with ads. */
export interface PeriodObserver {
  onReport(period: ObservedPeriod, report: AdReport): void;
  onLoading(period: ObservedPeriod, info: LoadingInfo): void;
  onRelease(period: ObservedPeriod): void;
}

/** Content that can be made to stop at a break, exact to the frame and the sample. */
export class BreakMediaPeriod<Content extends MediaPeriod = MediaPeriod>
  extends ForwardingMediaPeriod<ClippingMediaPeriod<Content>>
  implements ObservedPeriod
{
  readonly id: MediaPeriodId;
  startUs: number = 0;
  observer: PeriodObserver | undefined;
  #streams: readonly BreakStream[] | undefined;

  constructor(content: Content, id: MediaPeriodId) {
    super(new ClippingMediaPeriod(content, { startUs: 0, endUs: Infinity }));
    this.id = id;
  }

  get content(): Content {
    return this.child.child;
  }

  get isLoaded(): boolean {
    return this.#streams !== undefined && this.bufferedPositionUs === Infinity;
  }

  override prepare(positionUs: number, onUpdate: () => void): void {
    this.startUs = positionUs;
    super.prepare(positionUs, onUpdate);
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    if (!this.#streams) this.startUs = positionUs;
    const selected = selectWrappedStreams(this.child, requests, positionUs, (stream, { selection }) => {
      const isSparse = isSparseType(selection.group.type);
      const clipped = stream as ClippingSampleStream;
      return new BreakStream(clipped, isSparse, () => this.canRead(isSparse) && !(isSparse && this.#isEarly(clipped)));
    });
    this.#streams = selected.streams;
    return selected;
  }

  override seekTo(positionUs: number): number {
    for (const stream of this.#streams ?? []) stream.reset();
    return (this.startUs = super.seekTo(positionUs));
  }

  override continueLoading(info: LoadingInfo): void {
    super.continueLoading(info);
    if (!this.#streams) this.observer?.onLoading(this, info);
  }

  override reevaluate(info: LoadingInfo): number | undefined {
    this.observer?.onLoading(this, info);
    return super.reevaluate(info);
  }

  override setEndUs(endUs: number = Infinity): boolean {
    const oldEndUs = this.child.endUs;
    if (endUs === oldEndUs) return true;
    this.child.clip = { startUs: 0, endUs };
    return !this.#streams?.some(
      ({ isSparse, givenUs, hasEnded }) => !isSparse && (endUs < oldEndUs ? givenUs > endUs : hasEnded),
    );
  }

  override report(report: AdReport): void {
    this.observer?.onReport(this, report);
  }

  /** Whether a stream may give anything now. */
  protected canRead(_isSparse: boolean): boolean {
    return true;
  }

  /**
   * Whether a sparse stream is at the break long before sound and pictures. It waits there, as the break may yet come to
   * nothing, and an end cannot be taken back without a seek.
   */
  #isEarly({ child }: ClippingSampleStream): boolean {
    const { endUs } = this.child;
    if (endUs === Infinity || this.#streams!.every(({ isSparse, hasEnded }) => isSparse || hasEnded)) return false;
    const next = child.peek();
    return next === undefined || (next !== 'end' && next.timeUs >= endUs);
  }
}

/** Notes how much of a stream has been given. */
class BreakStream implements WrappedStream {
  readonly child: SampleStream;
  readonly isSparse: boolean;
  givenUs: number = -Infinity;
  hasEnded: boolean = false;
  readonly #canRead: () => boolean;

  constructor(child: SampleStream, isSparse: boolean, canRead: () => boolean) {
    this.child = child;
    this.isSparse = isSparse;
    this.#canRead = canRead;
  }

  get endTimeUs(): number | undefined {
    return this.child.endTimeUs;
  }

  peek(): StreamRead {
    const next = this.#canRead() ? this.child.peek() : undefined;
    this.hasEnded ||= next === 'end';
    return next;
  }

  read(): StreamRead {
    const next = this.#canRead() ? this.child.read() : undefined;
    if (next === 'end') this.hasEnded = true;
    else if (next) this.givenUs = Math.max(this.givenUs, next.timeUs + (next.durationUs || 1));
    return next;
  }

  skipToKeyframe(timeUs: number): number {
    return this.child.skipToKeyframe(timeUs);
  }

  peekFromEnd(offset: number): StreamSample | undefined {
    return this.child.peekFromEnd?.(offset);
  }

  keepBehind(durationUs: number): void {
    this.child.keepBehind?.(durationUs);
  }

  reset(): void {
    this.givenUs = -Infinity;
    this.hasEnded = false;
  }
}
