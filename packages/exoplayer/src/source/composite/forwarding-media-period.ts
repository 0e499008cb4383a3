import type { MediaMetadata, PlaybackError, SeekParameters, TrackGroup } from '@exoweb/common';
import type { AdReport } from '../../ads/ad-report';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';

/** A period that does as another does. Override a member to change one aspect of it. */
export class ForwardingMediaPeriod<Child extends MediaPeriod = MediaPeriod> implements MediaPeriod {
  /** The period beneath, which is the one to give back to its source. */
  readonly child: Child;

  constructor(child: Child) {
    this.child = child;
  }

  get trackGroups(): readonly TrackGroup[] | undefined {
    return this.child.trackGroups;
  }

  get metadata(): MediaMetadata | undefined {
    return this.child.metadata;
  }

  get error(): PlaybackError | undefined {
    return this.child.error;
  }

  get bufferedPositionUs(): number {
    return this.child.bufferedPositionUs;
  }

  get bufferedBytes(): number {
    return this.child.bufferedBytes;
  }

  get isLoading(): boolean {
    return this.child.isLoading;
  }

  prepare(positionUs: number, onUpdate: () => void): void {
    this.child.prepare(positionUs, onUpdate);
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    return this.child.selectTracks(requests, positionUs);
  }

  getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    return this.child.getAdjustedSeekPositionUs(positionUs, parameters);
  }

  seekTo(positionUs: number): number {
    return this.child.seekTo(positionUs);
  }

  continueLoading(info: LoadingInfo): void {
    this.child.continueLoading(info);
  }

  reevaluate(info: LoadingInfo): number | undefined {
    return this.child.reevaluate?.(info);
  }

  suspend(): void {
    this.child.suspend?.();
  }

  discardBuffer(positionUs: number, toKeyframe: boolean): void {
    this.child.discardBuffer(positionUs, toKeyframe);
  }

  setEndUs(endUs: number | undefined): boolean {
    return this.child.setEndUs?.(endUs) ?? endUs === undefined;
  }

  report(report: AdReport): void {
    this.child.report?.(report);
  }
}
