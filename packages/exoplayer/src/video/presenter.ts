import { PlaybackError, type VideoSize } from '@exoweb/common';
import type { RendererHost } from '../renderer/renderer';
import type { Frame } from './picture-queue';
import type { VideoFrameMetadataListener } from './video-messages';
import type { VideoSink } from './video-sink';

/** Owns the current picture, keeps it on whichever sink is set, and reports its size and first frames. */
export class Presenter {
  metadataListener: VideoFrameMetadataListener | undefined;
  readonly #getHost: () => RendererHost;
  #sink: VideoSink | undefined;
  /** Kept for a sink that is set later. */
  #frame: Frame | undefined;
  /** Whether the frame is left over from before a seek or a disable. */
  #isStale: boolean = false;
  #reportedSize: VideoSize | undefined;

  constructor(getHost: () => RendererHost, sink: VideoSink | undefined) {
    this.#getHost = getHost;
    this.#sink = sink;
  }

  get hasSink(): boolean {
    return this.#sink !== undefined;
  }

  get latencyMs(): number {
    return this.#sink?.latencyMs ?? 0;
  }

  setSink(sink: VideoSink | undefined): void {
    const previous = this.#sink;
    if (sink === previous) return;
    this.#sink = sink;
    previous?.clear();
    if (this.#frame) this.#draw(this.#frame, !this.#isStale);
  }

  /** Makes a frame the current one, and owns its picture from then on. `offsetUs` is that of its stream. */
  show(frame: Frame, offsetUs: number, isFirst: boolean): void {
    const host = this.#getHost();
    this.#frame?.picture.close();
    this.#frame = frame;
    this.#isStale = false;

    const size = displaySize(frame);
    if (size.width !== this.#reportedSize?.width || size.height !== this.#reportedSize.height) {
      this.#reportedSize = size;
      host.reportVideoSize(size);
    }
    if (!this.#sink) return;
    this.metadataListener?.({
      periodTimeUs: frame.picture.timeUs - offsetUs,
      releaseTimeMs: host.clock.nowMs() + this.latencyMs,
      format: frame.format,
    });
    this.#draw(frame, isFirst);
  }

  /** Says that playback has left the current picture. It stays up until another replaces it. */
  markStale(): void {
    this.#isStale = true;
  }

  /** Makes the next picture report its size, even if that has not changed. */
  forgetSize(): void {
    this.#reportedSize = undefined;
  }

  clear(): void {
    if (!this.#frame) return;
    this.#frame.picture.close();
    this.#frame = undefined;
    this.#sink?.clear();
  }

  #draw(frame: Frame, isFirst: boolean): void {
    if (!this.#sink) return;
    try {
      this.#sink.show(frame.picture, frame.format, displaySize(frame));
    } catch (thrown) {
      throw PlaybackError.from(thrown, 'video-output-failed');
    }
    if (isFirst) this.#getHost().reportFirstFrame();
  }
}

/** Sinks allocate by the display size, so a pixel shape beyond this, which no real video has, is taken for damage. */
const MAX_PIXEL_STRETCH = 8;

function displaySize({ picture, format: { pixelAspectRatio = 1, rotationDegrees = 0 } }: Frame): VideoSize {
  const isPlausible = pixelAspectRatio >= 1 / MAX_PIXEL_STRETCH && pixelAspectRatio <= MAX_PIXEL_STRETCH;
  const ratio = isPlausible ? pixelAspectRatio : 1;
  // One side grows and neither shrinks, as in a <video>, so that no detail is lost.
  const width = Math.round(picture.width * Math.max(1, ratio));
  const height = Math.round(picture.height / Math.min(1, ratio));
  return rotationDegrees % 180 === 0 ? { width, height } : { width: height, height: width };
}
