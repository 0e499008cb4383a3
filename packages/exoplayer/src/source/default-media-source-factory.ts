import type { MediaItem } from '@exoweb/common';
import type { SubtitleFormat } from '@exoweb/extractor';
import { SideLoadingMediaSource } from '../text/side-loading-media-source';
import { ClippingMediaSource } from './composite/clipping-media-source';
import type { MediaSource, MediaSourceFactory } from './media-source';
import { ProgressiveMediaSource, type ProgressiveMediaSourceOptions } from './progressive/progressive-media-source';

/** What the sources that a DefaultMediaSourceFactory makes have in common. */
export interface DefaultMediaSourceFactoryOptions extends Omit<ProgressiveMediaSourceOptions, 'mediaItem'> {
  /** The formats that an item's `subtitles` may be in. None by default. */
  readonly subtitleFormats?: readonly SubtitleFormat[];
}

/** Plays each item as a file in one of the given containers, with its `subtitles`, cut to its `clip` if it has one. */
export class DefaultMediaSourceFactory implements MediaSourceFactory {
  readonly #options: DefaultMediaSourceFactoryOptions;

  constructor(options: DefaultMediaSourceFactoryOptions) {
    this.#options = options;
  }

  createMediaSource(mediaItem: MediaItem): MediaSource {
    const { clip, subtitles } = mediaItem;
    const { dataSource, retryPolicy, subtitleFormats = [] } = this.#options;
    let source: MediaSource = new ProgressiveMediaSource({ ...this.#options, mediaItem });
    if (subtitles?.length) {
      source = new SideLoadingMediaSource(source, subtitles, { dataSource, retryPolicy, subtitleFormats });
    }
    return clip ? new ClippingMediaSource({ source, startMs: clip.startMs, endMs: clip.endMs }) : source;
  }
}
