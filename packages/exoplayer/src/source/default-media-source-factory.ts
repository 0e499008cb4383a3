import type { MediaItem } from '@exoweb/common';
import { ClippingMediaSource } from './composite/clipping-media-source';
import type { MediaSource, MediaSourceFactory } from './media-source';
import { ProgressiveMediaSource, type ProgressiveMediaSourceOptions } from './progressive/progressive-media-source';

/** What the sources that a DefaultMediaSourceFactory makes have in common. */
export type DefaultMediaSourceFactoryOptions = Omit<ProgressiveMediaSourceOptions, 'mediaItem'>;

/** Plays each item as a file in one of the given containers, cut to its `clip` if it has one. */
export class DefaultMediaSourceFactory implements MediaSourceFactory {
  readonly #options: DefaultMediaSourceFactoryOptions;

  constructor(options: DefaultMediaSourceFactoryOptions) {
    this.#options = options;
  }

  createMediaSource(mediaItem: MediaItem): MediaSource {
    const source = new ProgressiveMediaSource({ ...this.#options, mediaItem });
    const { clip } = mediaItem;
    return clip ? new ClippingMediaSource({ source, startMs: clip.startMs, endMs: clip.endMs }) : source;
  }
}
