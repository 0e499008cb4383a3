export type {
  Decoder,
  DecoderCounters,
  DecoderFactory,
  DecoderListener,
  PcmBuffer,
  VideoPicture,
} from './decoder/decoder';
export { BaseRenderer } from './renderer/base-renderer';
export type {
  MediaClock,
  Renderer,
  RendererCapabilities,
  RendererHost,
  RendererInput,
  RendererMessage,
  RenderersFactory,
  RendererState,
} from './renderer/renderer';
export { BaseMediaSource } from './source/base-media-source';
export type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from './source/media-period';
export type {
  MediaPeriodId,
  MediaSource,
  MediaSourceContext,
  MediaSourceFactory,
  TimelineListener,
} from './source/media-source';
export type { SampleStream, StreamRead, StreamSample } from './source/sample-stream';
export type { TrackSelection } from './trackselection/track-selection';
export { SampleQueue, type QueueDiscardOptions, type QueueSeekOptions } from './source/sample-queue';
export { DecoderVideoRenderer, type DecoderVideoRendererOptions } from './video/decoder-video-renderer';
export {
  videoFrameMetadataMessage,
  videoSinkMessage,
  type VideoFrameMetadata,
  type VideoFrameMetadataListener,
} from './video/video-messages';
export type { VideoSink } from './video/video-sink';
