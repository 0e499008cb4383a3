import type { VideoSink } from '@exoweb/exoplayer';
import { CanvasSink } from './canvas-sink';
import { GeneratorSink } from './generator-sink';
import type { VideoOutputHandle } from './video-handle';

/** Options for `createVideoSink`. */
export interface VideoSinkOptions {
  /**
   * How frames get onto a canvas: `draw` is `drawImage`, and `copy` goes through RGBA pixels, which is cheaper without a
   * GPU. By default the sink times its first frames and picks.
   */
  readonly canvasMethod?: 'draw' | 'copy';
}

/** Makes the one sink of a VideoOutput, on any thread. It shows pictures whose `image` is a VideoFrame. */
export function createVideoSink(handle: VideoOutputHandle, { canvasMethod }: VideoSinkOptions = {}): VideoSink {
  return handle.path === 'video'
    ? new GeneratorSink(handle.writable, handle.listening)
    : new CanvasSink(handle.canvas, canvasMethod);
}
