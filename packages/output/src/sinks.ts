export { createVideoSink } from './video/create-video-sink';
export type { VideoOutputHandle } from './video/video-handle';
