export { SmoothStreamingMediaSource, type SmoothStreamingMediaSourceOptions } from './smooth-streaming-media-source';
