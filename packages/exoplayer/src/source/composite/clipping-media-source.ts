import { msToUs, SingleWindowTimeline, type MediaClip, type PlaybackError, type Timeline } from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId } from '../media-source';
import { clipTimeline, findClipError, findWindowShiftUs, type WindowClip } from './clip-timeline';
import { ClippingMediaPeriod, type PeriodClip } from './clipping-media-period';
import { WrappingMediaSource, type WrappingMediaSourceOptions } from './wrapping-media-source';

/** What a ClippingMediaSource plays. The source must have one window. Times may have fractions of a millisecond. */
export interface ClippingMediaSourceOptions extends WrappingMediaSourceOptions, MediaClip {
  /** Whether the times count from the window's default position, such as the live edge, and not from its start. */
  readonly isRelativeToDefaultPosition?: boolean;
  /** Whether the clip moves along with a live window. Otherwise it stays on the media that it was first played from. */
  readonly movesWithLiveWindow?: boolean;
}

/** Plays part of another source, exact to the frame and the sample. A clip that cannot be played is `clip-invalid`. */
export class ClippingMediaSource extends WrappingMediaSource {
  readonly #wanted: WindowClip;
  readonly #isRelative: boolean;
  readonly #isMoving: boolean;
  /** The periods that are out, and their uids. */
  readonly #periods: Map<ClippingMediaPeriod, string> = new Map();
  #periodClips: ReadonlyMap<string, PeriodClip> = new Map();
  #clipError: PlaybackError | undefined;
  /** The child's last real timeline, and where the clip lay in it. */
  #placed: { readonly timeline: Timeline; readonly clip: WindowClip } | undefined;

  /** Throws a RangeError unless the clip starts at zero or later, and ends after that. */
  constructor(options: ClippingMediaSourceOptions) {
    super(options);
    const { startMs = 0, endMs = Infinity } = options;
    if (!(startMs >= 0 && msToUs(endMs) > msToUs(startMs))) {
      throw new RangeError(
        `a clip must start at 0 or later and end after that, not run from ${startMs} to ${endMs} ms`,
      );
    }
    this.#wanted = { startUs: msToUs(startMs), endUs: msToUs(endMs) };
    this.#isRelative = options.isRelativeToDefaultPosition ?? false;
    this.#isMoving = options.movesWithLiveWindow ?? false;
  }

  override get initialTimeline(): Timeline {
    const known = this.source.initialTimeline;
    const canClip = known?.windowCount === 1 && !findClipError(known, this.#place(known), this.mediaItem.uri);
    const timeline = canClip ? known : SingleWindowTimeline.placeholder(this.mediaItem);
    return clipTimeline(timeline, this.#place(timeline), this.#isMoving).timeline;
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    if (id.ad) return this.source.createPeriod(id);
    const clip = this.#periodClips.get(id.periodUid) ?? { startUs: 0, endUs: Infinity };
    const period = new ClippingMediaPeriod(this.source.createPeriod(id), clip, this.#placed?.clip ?? this.#wanted);
    period.clipError = this.#clipError;
    this.#periods.set(period, id.periodUid);
    return period;
  }

  override releasePeriod(period: MediaPeriod): void {
    const clipped = period as ClippingMediaPeriod;
    this.source.releasePeriod(this.#periods.delete(clipped) ? clipped.child : period);
  }

  protected override onPrepare(signal: AbortSignal): void {
    this.#placed = this.#clipError = undefined;
    super.onPrepare(signal);
  }

  protected override onChildTimeline(timeline: Timeline): void {
    const clip = timeline.windowCount === 1 ? this.#place(timeline) : this.#wanted;
    // The live window has left the clip behind. What is loaded can still play.
    if (clip.endUs <= 0) return;
    const error = (this.#clipError = findClipError(timeline, clip, this.mediaItem.uri));
    for (const period of this.#periods.keys()) period.clipError = error;
    if (error) return this.fail(error);

    if (!timeline.getWindow(0).isPlaceholder) this.#placed = { timeline, clip };
    const clipped = clipTimeline(timeline, clip, this.#isMoving);
    this.#periodClips = clipped.periodClips;
    for (const [period, uid] of this.#periods) period.clip = clipped.periodClips.get(uid) ?? period.clip;
    this.publishTimeline(clipped.timeline);
  }

  /** Where the clip lies in the window of one of the child's timelines. */
  #place(timeline: Timeline): WindowClip {
    const shift = ({ startUs, endUs }: WindowClip, byUs: number): WindowClip => ({
      startUs: startUs + byUs,
      endUs: endUs + byUs,
    });
    const placed = this.#isMoving || this.#periods.size === 0 ? undefined : this.#placed;
    const movedUs = placed && findWindowShiftUs(placed.timeline, timeline);
    if (placed && movedUs !== undefined) return shift(placed.clip, -movedUs);
    return shift(this.#wanted, this.#isRelative ? timeline.getWindow(0).defaultPositionUs : 0);
  }
}
