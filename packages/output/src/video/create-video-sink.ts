import type { VideoSink } from '@exoweb/exoplayer';
import { CanvasSink } from './canvas-sink';
import { GeneratorSink } from './generator-sink';
import type { VideoOutputHandle } from './video-handle';

/** Makes the one sink of a VideoOutput, on any thread. It shows pictures whose `image` is a VideoFrame. */
export function createVideoSink(handle: VideoOutputHandle): VideoSink {
  return handle.path === 'video' ? new GeneratorSink(handle.writable) : new CanvasSink(handle.canvas);
}
