export { createVideoSink, type VideoSinkOptions } from './video/create-video-sink';
export type { VideoOutputHandle } from './video/video-handle';
export type { AudioOutputHandle } from './audio/messages';
export { createAudioSink, type AudioSinkOptions } from './audio/worklet-audio-sink';
