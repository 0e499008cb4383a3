import { msToUs, SingleWindowTimeline, type MediaItem, type SubtitleFile, type Timeline } from '@exoweb/common';
import { BaseMediaSource } from '../source/base-media-source';
import { WrappingMediaSource } from '../source/composite/wrapping-media-source';
import type { MediaPeriod, SelectedStreams } from '../source/media-period';
import { SideLoadingMediaSource } from './side-loading-media-source';
import type { SubtitleLoadingOptions } from './subtitle-track';

/** What a SingleSampleMediaSource offers, and what it loads that with. */
export interface SingleSampleMediaSourceOptions extends SubtitleLoadingOptions {
  readonly file: SubtitleFile;
  /** How long the source is. It needs none when it follows another in a merge. */
  readonly durationMs?: number;
}

/**
 * A subtitle file as a source of one text track, to put in a MergingMediaSource. The file is fetched when the track is
 * selected. Playback never waits for it, and a failure is a warning.
 */
export class SingleSampleMediaSource extends WrappingMediaSource {
  /** Throws a RangeError if there is a duration and it is not positive and finite. */
  constructor({ file, durationMs, ...loading }: SingleSampleMediaSourceOptions) {
    if (durationMs !== undefined && !(durationMs > 0 && durationMs < Infinity)) {
      throw new RangeError(`subtitles must last a positive, finite time, not ${durationMs} ms`);
    }
    const blank = new BlankMediaSource({ uri: file.uri }, durationMs && msToUs(durationMs));
    super({ source: new SideLoadingMediaSource(blank, [file], loading) });
  }
}

/** A stretch of time with no tracks. */
class BlankMediaSource extends BaseMediaSource {
  readonly mediaItem: MediaItem;
  readonly initialTimeline: Timeline;

  constructor(mediaItem: MediaItem, durationUs: number | undefined) {
    super();
    this.mediaItem = mediaItem;
    this.initialTimeline = new SingleWindowTimeline({ mediaItem, durationUs, isSeekable: true });
  }

  createPeriod(): MediaPeriod {
    return BLANK_PERIOD;
  }

  releasePeriod(): void {}

  protected onPrepare(): void {
    this.publishTimeline(this.initialTimeline);
  }
}

const BLANK_PERIOD: MediaPeriod = {
  trackGroups: [],
  error: undefined,
  bufferedPositionUs: Infinity,
  bufferedBytes: 0,
  isLoading: false,
  prepare(): void {},
  selectTracks: (_requests, positionUs): SelectedStreams => ({ streams: [], positionUs }),
  getAdjustedSeekPositionUs: (positionUs): number => positionUs,
  seekTo: (positionUs): number => positionUs,
  continueLoading(): void {},
  discardBuffer(): void {},
};
