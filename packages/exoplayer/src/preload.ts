export { PreloadManager, type PreloadItemStatus } from './preload/preload-manager';
export { PreloadMediaSource, type PreloadMediaSourceOptions, type PreloadStatus } from './preload/preload-media-source';
export type { PreloadOptions, PreloadStage, PreloadTarget } from './preload/preload-options';
export type { PreloadItem } from './preload/ranking';
