import type { SubtitleFile, Timeline } from '@exoweb/common';
import { WrappingMediaSource } from '../source/composite/wrapping-media-source';
import type { MediaPeriod } from '../source/media-period';
import type { MediaPeriodId, MediaSource } from '../source/media-source';
import { SideLoadingMediaPeriod } from './side-loading-media-period';
import { SubtitleTrack, type SubtitleLoadingOptions } from './subtitle-track';

/**
 * Offers subtitle files beside a source's own tracks, as groups `subtitles-0` and so on. Unlike a merge, it leaves the
 * timeline and the ids of the other groups alone.
 */
export class SideLoadingMediaSource extends WrappingMediaSource {
  readonly #files: readonly SubtitleFile[];
  readonly #options: SubtitleLoadingOptions;
  #tracks: readonly SubtitleTrack[] = [];
  /** A live period starts at no particular time, so there the files count from the start of the first window seen. */
  #origin: { readonly periodUid: string; readonly timeUs: number } | undefined;

  constructor(source: MediaSource, files: readonly SubtitleFile[], options: SubtitleLoadingOptions) {
    super({ source });
    this.#files = files;
    this.#options = options;
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    if (id.ad) return this.source.createPeriod(id);
    const getOriginUs = (): number => (id.periodUid === this.#origin?.periodUid ? this.#origin.timeUs : 0);
    return new SideLoadingMediaPeriod(this.source.createPeriod(id), this.#tracks, getOriginUs);
  }

  override releasePeriod(period: MediaPeriod): void {
    if (!(period instanceof SideLoadingMediaPeriod)) return this.source.releasePeriod(period);
    period.release();
    this.source.releasePeriod(period.child);
  }

  protected override onPrepare(signal: AbortSignal): void {
    this.#tracks = this.#files.map(
      (file, at) => new SubtitleTrack(`subtitles-${at}`, file, this.#options, this.context),
    );
    signal.addEventListener('abort', () => (this.#tracks = []));
    this.#origin = undefined;
    super.onPrepare(signal);
  }

  protected override onChildTimeline(timeline: Timeline): void {
    const window = timeline.isEmpty ? undefined : timeline.getWindow(0);
    if (window?.live) this.#origin ??= { periodUid: timeline.getPeriod(0).uid, timeUs: window.positionInFirstPeriodUs };
    super.onChildTimeline(timeline);
  }
}
