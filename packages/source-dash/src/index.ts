export { DashMediaSource, type DashMediaSourceOptions } from './dash-media-source';
export { preloadDashCode } from './streams/lazy-code';
