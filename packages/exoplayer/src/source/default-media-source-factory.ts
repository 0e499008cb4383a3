import type { MediaItem } from '@exoweb/common';
import type { SubtitleFormat } from '@exoweb/extractor';
import { DecryptingMediaSource, type DecryptingMediaSourceOptions } from '../drm/decrypting-media-source';
import { SideLoadingMediaSource } from '../text/side-loading-media-source';
import type { StreamingOptions } from './chunk/services';
import { ClippingMediaSource } from './composite/clipping-media-source';
import { DetectingMediaSource } from './detection/detecting-media-source';
import type { MediaSource, MediaSourceFactory } from './media-source';
import { ProgressiveMediaSource, type ProgressiveMediaSourceOptions } from './progressive/progressive-media-source';
import type { StreamingFormat } from './streaming-format';

/** What the sources that a DefaultMediaSourceFactory makes have in common. */
export interface DefaultMediaSourceFactoryOptions
  extends
    Omit<ProgressiveMediaSourceOptions, 'mediaItem'>,
    Omit<StreamingOptions, 'mediaItem'>,
    Pick<DecryptingMediaSourceOptions, 'drmSessionManager'> {
  /** The kinds of manifest to recognise, tried in order and before any container. None by default. */
  readonly streamingFormats?: readonly StreamingFormat[];
  /** The formats that an item's `subtitles` may be in. None by default. */
  readonly subtitleFormats?: readonly SubtitleFormat[];
}

/**
 * Plays each item as the stream or the file that its content shows it to be: decrypted, with its `subtitles`, and cut to
 * its `clip` if it has one.
 */
export class DefaultMediaSourceFactory implements MediaSourceFactory {
  readonly #options: DefaultMediaSourceFactoryOptions;

  constructor(options: DefaultMediaSourceFactoryOptions) {
    this.#options = options;
  }

  createMediaSource(mediaItem: MediaItem): MediaSource {
    const { clip, subtitles } = mediaItem;
    const { dataSource, retryPolicy, subtitleFormats = [], streamingFormats = [], drmSessionManager } = this.#options;
    const options = { ...this.#options, streamingFormats, mediaItem };
    let source: MediaSource = streamingFormats.length
      ? new DetectingMediaSource(options)
      : new ProgressiveMediaSource(options);
    source = new DecryptingMediaSource({ source, dataSource, retryPolicy, drmSessionManager });
    if (subtitles?.length) {
      source = new SideLoadingMediaSource(source, subtitles, { dataSource, retryPolicy, subtitleFormats });
    }
    return clip ? new ClippingMediaSource({ source, startMs: clip.startMs, endMs: clip.endMs }) : source;
  }
}
