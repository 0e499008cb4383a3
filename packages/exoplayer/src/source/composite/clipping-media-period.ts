import type { MediaMetadata, PlaybackError, SeekParameters, TrackGroup } from '@exoweb/common';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';
import { clipChapters } from './clip-chapters';
import type { WindowClip } from './clip-timeline';
import { AUDIO_OVERRUN_US, ClippingSampleStream, type StreamClip } from './clipping-sample-stream';
import { ForwardingMediaPeriod } from './forwarding-media-period';
import { selectWrappedStreams } from './select-wrapped-streams';

/** The part of a period that plays, in its own time. */
export interface PeriodClip {
  readonly startUs: number;
  /** `Infinity` if the period plays to its own end. */
  readonly endUs: number;
  /** Whether the end may yet move on. */
  readonly isOpen?: boolean;
}

/** How far past the end to load reordered video. At usual frame rates that settles which frames the clip needs. */
const REORDER_MARGIN_US = 750_000;

/** Keeps a period's streams, loading and seeks within a clip. Its owner keeps `clip` and `clipError` up to date. */
export class ClippingMediaPeriod<Child extends MediaPeriod = MediaPeriod>
  extends ForwardingMediaPeriod<Child>
  implements StreamClip
{
  clip: PeriodClip;
  /** Why the clip cannot play. The period then gives no tracks and no samples, so the player has to raise it. */
  clipError: PlaybackError | undefined;
  #streams: readonly ClippingSampleStream[] | undefined;
  #loadingInfo: LoadingInfo = { positionUs: 0, speed: 1 };
  readonly #chapterClip: WindowClip | undefined;
  #childMetadata: MediaMetadata | undefined;
  #metadata: MediaMetadata | undefined;

  /** `chapterClip` is the part of the child's window to fit chapters to, if the window is cut. */
  constructor(child: Child, clip: PeriodClip, chapterClip?: WindowClip) {
    super(child);
    this.clip = clip;
    this.#chapterClip = chapterClip;
  }

  override get metadata(): MediaMetadata | undefined {
    const { metadata } = this.child;
    if (!this.#chapterClip) return metadata;
    if (metadata !== this.#childMetadata) this.#metadata = clipChapters(metadata, this.#chapterClip);
    this.#childMetadata = metadata;
    return this.#metadata;
  }

  get endUs(): number {
    return this.clip.endUs;
  }

  get isOpen(): boolean {
    return this.clip.isOpen === true;
  }

  get isBroken(): boolean {
    return this.clipError !== undefined;
  }

  override get trackGroups(): readonly TrackGroup[] | undefined {
    return this.clipError ? undefined : this.child.trackGroups;
  }

  override get error(): PlaybackError | undefined {
    return this.clipError ?? (this.#hasFailedPastEnd ? undefined : this.child.error);
  }

  override get bufferedPositionUs(): number {
    if (this.clipError) return this.clip.startUs;
    return this.#isLoaded && !this.isOpen ? Infinity : Math.min(this.child.bufferedPositionUs, this.endUs);
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const selected = selectWrappedStreams(
      this.child,
      requests,
      positionUs,
      (stream, { selection }) =>
        new ClippingSampleStream(stream, selection.group.formats[selection.trackIndices[0]!]!, this),
    );
    this.#streams = selected.streams;
    return selected;
  }

  override getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    const limit = (toleranceMs: number, roomUs: number): number => Math.min(toleranceMs, Math.max(0, roomUs) / 1000);
    return this.child.getAdjustedSeekPositionUs(positionUs, {
      toleranceBeforeMs: limit(parameters.toleranceBeforeMs, positionUs - this.clip.startUs),
      toleranceAfterMs: limit(parameters.toleranceAfterMs, this.endUs - 1 - positionUs),
    });
  }

  override seekTo(positionUs: number): number {
    for (const stream of this.#streams ?? []) stream.reset();
    return this.child.seekTo(positionUs);
  }

  override continueLoading(info: LoadingInfo): void {
    this.#loadingInfo = info;
    if (!this.#isLoaded) this.child.continueLoading(info);
  }

  isExhausted(mayBeReordered: boolean): boolean {
    if (this.endUs === Infinity || !this.#isLoaded) return false;
    if (!mayBeReordered || this.child.error) return true;
    // Frames are so far apart that the margin did not settle it, and the player no longer asks this period to load.
    if (!this.child.isLoading) this.child.continueLoading(this.#loadingInfo);
    return false;
  }

  get #isLoaded(): boolean {
    if (!this.#streams) return false;
    const marginUs = this.#streams.some((stream) => stream.mayBeReordered) ? REORDER_MARGIN_US : AUDIO_OVERRUN_US;
    return this.child.bufferedPositionUs >= this.endUs + marginUs || this.#hasFailedPastEnd;
  }

  get #hasFailedPastEnd(): boolean {
    if (!this.#streams || !this.child.error || this.isOpen) return false;
    return this.child.bufferedPositionUs >= this.endUs && this.endUs < Infinity;
  }
}
