import type { SeekParameters } from '@exoweb/common';
import type { AdReport } from '../../ads/ad-report';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';
import type { SampleStream, StreamRead } from '../sample-stream';
import { ForwardingMediaPeriod } from './forwarding-media-period';
import { selectWrappedStreams, type WrappedStream } from './select-wrapped-streams';

/** Gives a period another zero: its time is the child's time less an offset. */
export class OffsetMediaPeriod extends ForwardingMediaPeriod {
  #offsetUs: number;
  #hasSelection: boolean = false;

  constructor(child: MediaPeriod, offsetUs: number) {
    super(child);
    this.#offsetUs = offsetUs;
  }

  /** Corrects an offset that came from a placeholder. Once there are streams, their times cannot change. */
  correctOffset(offsetUs: number): void {
    if (!this.#hasSelection) this.#offsetUs = offsetUs;
  }

  override get bufferedPositionUs(): number {
    return this.child.bufferedPositionUs - this.#offsetUs;
  }

  override prepare(positionUs: number, onUpdate: () => void): void {
    this.child.prepare(this.#toChildUs(positionUs), onUpdate);
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    this.#hasSelection = true;
    const selected = selectWrappedStreams(this.child, requests, this.#toChildUs(positionUs), (stream) =>
      offsetStream(stream, this.#offsetUs),
    );
    return { streams: selected.streams, positionUs: this.#fromChildUs(selected.positionUs, positionUs) };
  }

  override getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    return this.#fromChildUs(this.child.getAdjustedSeekPositionUs(this.#toChildUs(positionUs), parameters), positionUs);
  }

  override seekTo(positionUs: number): number {
    return this.#fromChildUs(this.child.seekTo(this.#toChildUs(positionUs)), positionUs);
  }

  override continueLoading(info: LoadingInfo): void {
    this.child.continueLoading({ ...info, positionUs: info.positionUs + this.#offsetUs });
  }

  override reevaluate(info: LoadingInfo): number | undefined {
    const jumpUs = this.child.reevaluate?.({ ...info, positionUs: info.positionUs + this.#offsetUs });
    return jumpUs === undefined ? undefined : jumpUs - this.#offsetUs;
  }

  override discardBuffer(positionUs: number, toKeyframe: boolean): void {
    this.child.discardBuffer(positionUs + this.#offsetUs, toKeyframe);
  }

  override setEndUs(endUs: number | undefined): boolean {
    return super.setEndUs(endUs === undefined ? undefined : endUs + this.#offsetUs);
  }

  override report(report: AdReport): void {
    super.report(report.type === 'progress' ? { ...report, positionUs: report.positionUs + this.#offsetUs } : report);
  }

  #toChildUs(positionUs: number): number {
    return Math.max(0, positionUs + this.#offsetUs);
  }

  #fromChildUs(reachedUs: number, wantedUs: number): number {
    return reachedUs === this.#toChildUs(wantedUs) ? wantedUs : Math.max(0, reachedUs - this.#offsetUs);
  }
}

function offsetStream(child: SampleStream, offsetUs: number): WrappedStream {
  const shift = (read: StreamRead): StreamRead =>
    typeof read === 'object' && offsetUs !== 0 ? { ...read, timeUs: read.timeUs - offsetUs } : read;
  return {
    child,
    get endTimeUs(): number | undefined {
      const { endTimeUs } = child;
      return endTimeUs === undefined ? undefined : endTimeUs - offsetUs;
    },
    peek: (): StreamRead => shift(child.peek()),
    read: (): StreamRead => shift(child.read()),
    skipToKeyframe: (timeUs: number): number => child.skipToKeyframe(timeUs + offsetUs),
    keepBehind: (durationUs: number): void => child.keepBehind?.(durationUs),
  };
}
