import { PlaybackError, type Format, type VideoSize } from '@exoweb/common';
import type { RendererHost, RendererInput } from '../renderer/renderer';
import type { Frame } from './picture-queue';
import type { VideoFrameMetadataListener } from './video-messages';
import type { VideoSink } from './video-sink';

/** Marks a frame that is left over from before a seek or a disable. */
const STALE = -Infinity;

/** Whose picture is on each sink. The video and image renderers share one, and take turns. */
const sinkHolders: WeakMap<VideoSink, Presenter> = new WeakMap();

/** Owns the current picture, keeps it on whichever sink is set, and reports its format, size and first frames. */
export class Presenter {
  metadataListener: VideoFrameMetadataListener | undefined;
  readonly #getHost: () => RendererHost;
  #sink: VideoSink | undefined;
  /** Kept for a sink that is set later. */
  #frame: Frame | undefined;
  /** The renderer time at which the frame's stream starts, or STALE. The later stream has the right to a shared sink. */
  #streamStartUs: number = STALE;
  #reportedSize: VideoSize | undefined;
  #reportedFormat: Format | undefined;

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
    if (sink === this.#sink) return;
    this.#leaveSink();
    this.#sink = sink;
    if (this.#frame && this.#claimSink()) this.#draw(this.#frame, this.#streamStartUs !== STALE);
  }

  /** Makes a frame the current one, and owns its picture from then on. */
  show(frame: Frame, { offsetUs, startPositionUs }: RendererInput, isFirst: boolean): void {
    const host = this.#getHost();
    this.#frame?.picture.close();
    this.#frame = frame;
    this.#streamStartUs = startPositionUs;
    if (!this.#claimSink()) return;

    if (frame.format !== this.#reportedFormat && frame.format.type === 'video') {
      host.reportFormat((this.#reportedFormat = frame.format));
    }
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
    this.#streamStartUs = STALE;
  }

  /** Makes the next picture report its size and format, even if they have not changed. */
  forgetReports(): void {
    this.#reportedSize = this.#reportedFormat = undefined;
  }

  clear(): void {
    this.#dropFrame();
    this.#leaveSink();
  }

  /** Returns whether the frame may be shown. Of two presenters on a sink, the one that gives way drops its frame. */
  #claimSink(): boolean {
    if (!this.#sink) return true;
    const holder = sinkHolders.get(this.#sink) ?? this;
    // The late last frames of a video must not cover the image that follows it.
    const isAllowed = this.#streamStartUs >= holder.#streamStartUs;
    if (holder !== this) (isAllowed ? holder : this).#dropFrame();
    if (isAllowed) sinkHolders.set(this.#sink, this);
    return isAllowed;
  }

  #leaveSink(): void {
    if (!this.#sink || sinkHolders.get(this.#sink) !== this) return;
    sinkHolders.delete(this.#sink);
    this.#sink.clear();
  }

  #dropFrame(): void {
    this.#frame?.picture.close();
    this.#frame = undefined;
    this.forgetReports();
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
