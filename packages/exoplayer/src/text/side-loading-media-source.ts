import type { SubtitleFile } from '@exoweb/common';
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

  constructor(source: MediaSource, files: readonly SubtitleFile[], options: SubtitleLoadingOptions) {
    super({ source });
    this.#files = files;
    this.#options = options;
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    return new SideLoadingMediaPeriod(this.source.createPeriod(id), this.#tracks);
  }

  override releasePeriod(period: MediaPeriod): void {
    if (!(period instanceof SideLoadingMediaPeriod)) return;
    period.release();
    this.source.releasePeriod(period.child);
  }

  protected override onPrepare(signal: AbortSignal): void {
    this.#tracks = this.#files.map(
      (file, at) => new SubtitleTrack(`subtitles-${at}`, file, this.#options, this.context),
    );
    signal.addEventListener('abort', () => (this.#tracks = []));
    super.onPrepare(signal);
  }
}
