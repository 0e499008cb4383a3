import type { TrackType } from '@exoweb/common';
import { DecoderVideoRenderer } from '../video/decoder-video-renderer';

/**
 * Shows each still image of a track from its time until the next. It is made, timed and told of its sink as a video
 * renderer is, and the two can share one sink: each picture stays up until the other renderer's replaces it.
 */
export class ImageRenderer extends DecoderVideoRenderer {
  override readonly name: string = 'ImageRenderer';
  override readonly trackType: TrackType = 'image';
}
