import type { Format } from '@exoweb/common';
import type { PlayerMessage, Viewport } from '../renderer/renderer';
import type { VideoSink } from './video-sink';

/** Facts about a frame that is about to be shown. */
export interface VideoFrameMetadata {
  /** The frame's time in its period. */
  readonly periodTimeUs: number;
  /** When it should reach the screen, by the `nowMs` of the player's Clock. */
  readonly releaseTimeMs: number;
  readonly format: Format;
}

/** Called on the player's thread, just before each frame goes to the sink. */
export type VideoFrameMetadataListener = (metadata: VideoFrameMetadata) => void;

/** The messages that a video renderer knows. */
export type VideoMessage =
  | { readonly type: 'video-sink'; readonly payload: VideoSink | undefined }
  | { readonly type: 'viewport'; readonly payload: Viewport | undefined }
  | { readonly type: 'video-frame-metadata-listener'; readonly payload: VideoFrameMetadataListener | undefined };

/** Moves the video to another sink, which shows the current picture at once. With none, playback goes on unseen. */
export function videoSinkMessage(sink: VideoSink | undefined): PlayerMessage {
  return { type: 'video-sink', payload: sink } satisfies VideoMessage;
}

/** Says how large the video is shown, so that an adaptive stream need not load more detail than can be seen. */
export function viewportMessage(viewport: Viewport | undefined): PlayerMessage {
  return { type: 'viewport', payload: viewport } satisfies VideoMessage;
}

/** Sets or removes the listener that hears of each frame. */
export function videoFrameMetadataMessage(listener: VideoFrameMetadataListener | undefined): PlayerMessage {
  return { type: 'video-frame-metadata-listener', payload: listener } satisfies VideoMessage;
}
