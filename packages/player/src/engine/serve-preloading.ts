import { PlaybackError } from '@exoweb/common';
import type { ExoPlayer } from '@exoweb/exoplayer';
import type { PreloadOptions } from '@exoweb/exoplayer/preload';
import type { ExtensionChannel } from '@exoweb/worker';
import { Extension, type PreloadList } from '../protocol';

/** Fetches the code for preloading. Resolves to what gives a player a PreloadManager, and connects the page to that. */
export async function loadPreloading(): Promise<(player: ExoPlayer, extensions: ExtensionChannel) => void> {
  try {
    const { PreloadManager } = await import('@exoweb/exoplayer/preload');
    return (player, extensions): void => {
      // It loads nothing until the page's options come.
      const manager = new PreloadManager(player, { ahead: [], behind: [] });
      extensions.handle<PreloadOptions>(Extension.preloadOptions, (options) => manager.setOptions(options));
      extensions.handle<PreloadList | undefined>(Extension.preloadItems, (list) =>
        manager.setItems(list?.items, list?.currentIndex),
      );
      extensions.handle(Extension.preloadStatus, () => manager.status);
    };
  } catch (cause) {
    // Playback does without. The page hears of it as a warning, when it sends its options.
    return (_, extensions): void => {
      extensions.handle(Extension.preloadOptions, () => {
        throw new PlaybackError('module-load-failed', 'could not load the code for preloading', { cause });
      });
      extensions.handle(Extension.preloadStatus, () => []);
    };
  }
}
