import type { MediaItem } from '@exoweb/common';
import type { PreloadItem, PreloadItemStatus, PreloadOptions } from '@exoweb/exoplayer/preload';
import type { ExtensionChannel } from '@exoweb/worker';
import { Extension, type PreloadList } from '../protocol';

/** Steers the preloading of a player that was made with the `preload` option. */
export interface Preloader {
  /** Replaces the options; `false` frees all and preloads nothing. Options that are out of range give a `warning`. */
  setOptions(options: PreloadOptions | boolean): void;
  /**
   * Ranks these items in place of the playlist, or with `undefined` the playlist again. Call it for each swipe and each
   * edit: it costs the same however long the list is. Throws a RangeError for an index that can never be right.
   */
  setItems(items: readonly PreloadItem[] | undefined, currentIndex?: number): void;
  /** The items within reach, in the order that they are loaded. Rejects if the engine has failed or been released. */
  getStatus(): Promise<PreloadItemStatus[]>;
}

/** The most items that the options can name either side of the current one. */
const MAX_REACH: number = 32;

/** The page's record of what it has asked the engine to preload. */
export class PagePreloader implements Preloader {
  readonly #extensions: ExtensionChannel;
  readonly #resolve: (mediaItem: MediaItem) => MediaItem;
  #options: PreloadOptions = {};
  #list: PreloadList | undefined;

  constructor(extensions: ExtensionChannel, resolve: (mediaItem: MediaItem) => MediaItem) {
    this.#extensions = extensions;
    this.#resolve = resolve;
  }

  setOptions(given: PreloadOptions | boolean): void {
    const options = given === true ? {} : given || { ahead: [], behind: [] };
    this.#extensions.send(Extension.preloadOptions, options);
    this.#options = options;
  }

  setItems(items: readonly PreloadItem[] | undefined, currentIndex: number = 0): void {
    if (!(Number.isInteger(currentIndex) && currentIndex >= 0)) {
      throw new RangeError(`currentIndex must be a whole number of zero or more, not ${currentIndex}`);
    }
    const from = Math.max(0, currentIndex - MAX_REACH);
    const near = items
      ?.slice(from, currentIndex + MAX_REACH + 1)
      .map((item) =>
        'mediaItem' in item ? { ...item, mediaItem: this.#resolve(item.mediaItem) } : this.#resolve(item),
      );
    const list = near && { items: near, currentIndex: currentIndex - from };
    this.#extensions.send(Extension.preloadItems, list);
    this.#list = list;
  }

  getStatus(): Promise<PreloadItemStatus[]> {
    return this.#extensions.call(Extension.preloadStatus);
  }

  /** Asks again, of a new engine. */
  resend(): void {
    this.#extensions.send(Extension.preloadItems, this.#list);
    this.setOptions(this.#options);
  }
}
