export { HlsMediaSource, type HlsMediaSourceOptions } from './hls-media-source';
export { preloadHlsCode } from './segments/lazy-code';
