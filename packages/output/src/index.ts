export type { VideoOutputHandle } from './video/video-handle';
export { createVideoOutput, type ScalingMode, type VideoOutput, type VideoOutputOptions } from './video/video-output';
export { createAudioOutput, type AudioOutput, type AudioOutputOptions } from './audio/audio-output';
export type { AudioRoute } from './audio/output-graph';
export type { AudioOutputHandle } from './audio/messages';
