export type { VideoOutputHandle } from './video/video-handle';
export { createVideoOutput, type ScalingMode, type VideoOutput, type VideoOutputOptions } from './video/video-output';
