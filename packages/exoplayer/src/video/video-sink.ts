import type { Format, VideoSize } from '@exoweb/common';
import type { VideoPicture } from '../decoder/decoder';

/** Where pictures are shown. A sink belongs to whoever made it: a renderer never releases one. */
export interface VideoSink {
  /** How long a picture usually takes from `show` to the screen. The renderer calls `show` that much early. */
  readonly latencyMs?: number;
  /**
   * Shows a picture now, and until the next `show` or `clear`: turned and mirrored as `format` says, in the shape of
   * `size`. The picture is only lent for the call, so a sink that needs it longer takes a reference of its own.
   */
  show(picture: VideoPicture, format: Format, size: VideoSize): void;
  /** Takes the picture away. */
  clear(): void;
  /** Frees everything for good. Later calls do nothing. */
  release(): void;
}
