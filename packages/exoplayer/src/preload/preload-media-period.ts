import { ForwardingMediaPeriod } from '../source/composite/forwarding-media-period';
import type { MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { MediaPeriodId } from '../source/media-source';
import type { SampleStream } from '../source/sample-stream';
import type { TrackSelection } from '../trackselection/track-selection';

/**
 * A period that passes between a preloader and the player, any number of times. Each holder prepares it and selects its
 * tracks as if it were new, and gets what the last one left loaded.
 */
export class PreloadMediaPeriod extends ForwardingMediaPeriod {
  readonly id: MediaPeriodId;
  /** While the period is no larger than this it keeps what has been played, so that it can start again at once. */
  keepBytes: number = 0;
  #onUpdate: (() => void) | undefined;
  #isPrepared: boolean = false;
  #selected: readonly { readonly selection: TrackSelection; readonly stream: SampleStream }[] | undefined;
  /** Whether the holder has the streams, and so says itself which of them it keeps. */
  #hasStreams: boolean = false;
  /** Where the streams stand, unless they may have been read since. */
  #streamPositionUs: number | undefined;
  #startUs: number = 0;
  /** The time before which samples are held only to start again with. Absent once they have been given up. */
  #playedUs: number | undefined;

  constructor(child: MediaPeriod, id: MediaPeriodId) {
    super(child);
    this.id = id;
  }

  get shared(): MediaPeriod['shared'] {
    return this.child.shared;
  }

  /** The size of all samples held. */
  get heldBytes(): number {
    return this.#selected || this.child.trackGroups ? this.child.bufferedBytes : 0;
  }

  /** Whether it is small enough to keep for another playing. */
  get mayBeKept(): boolean {
    return this.heldBytes <= this.keepBytes;
  }

  /** Leaves out about what is kept to start again with, for which the LoadControl must not buffer less. */
  override get bufferedBytes(): number {
    const { bufferedBytes, bufferedPositionUs } = this.child;
    const playedUs = (this.#playedUs ?? 0) - this.#startUs;
    if (playedUs <= 0) return bufferedBytes;
    return Math.round(bufferedBytes * Math.max(0, 1 - playedUs / (bufferedPositionUs - this.#startUs)));
  }

  /** Takes the period from its holder. `isRead` says that the holder may have read from the streams. */
  handOver(isRead: boolean): void {
    this.#onUpdate = undefined;
    this.#hasStreams = false;
    if (isRead) this.#streamPositionUs = undefined;
  }

  override prepare(positionUs: number, onUpdate: () => void): void {
    this.#onUpdate = onUpdate;
    if (this.#isPrepared) return;
    this.#isPrepared = true;
    this.child.prepare(positionUs, () => this.#onUpdate?.());
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    if (this.#hasStreams) return this.#select(requests, positionUs);
    // A period lets a quality that is no longer selected play on for a while, but this holder has yet to start.
    if (requests.some(({ selection }) => this.#losesQuality(selection))) this.#select([], positionUs);
    // Subtitles that could not be had look as if they were empty, and are tried again only when selected afresh.
    const usable = this.#selected?.filter(
      ({ selection, stream }) => selection.group.type !== 'text' || stream.peek() !== 'end',
    );
    if (usable && usable.length !== this.#selected?.length) {
      this.#select(
        usable.map(({ selection, stream }) => ({ selection, current: stream })),
        this.#streamPositionUs ?? positionUs,
      );
    }
    const kept = requests.map(({ selection }) => ({ selection, current: this.#find(selection)?.stream }));
    const selected = this.#select(kept, positionUs);
    const mustSeek = kept.some(({ current }) => current) && positionUs !== this.#streamPositionUs;
    positionUs = mustSeek ? this.child.seekTo(positionUs) : selected.positionUs;
    this.#hasStreams = true;
    this.#streamPositionUs = this.#startUs = this.#playedUs = positionUs;
    return { streams: selected.streams, positionUs };
  }

  override discardBuffer(positionUs: number, toKeyframe: boolean): void {
    this.#playedUs = this.#playedUs !== undefined && this.mayBeKept ? positionUs : undefined;
    if (this.#playedUs === undefined) this.child.discardBuffer(positionUs, toKeyframe);
    else this.child.discardBuffer(Math.min(positionUs, this.#startUs), true);
  }

  #select(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const selected = this.child.selectTracks(requests, positionUs);
    this.#selected = requests.map(({ selection }, index) => ({ selection, stream: selected.streams[index]! }));
    return selected;
  }

  #find({ group }: TrackSelection): { readonly selection: TrackSelection; readonly stream: SampleStream } | undefined {
    return this.#selected?.find(({ selection }) => selection.group === group);
  }

  #losesQuality(wanted: TrackSelection): boolean {
    return this.#find(wanted)?.selection.trackIndices.some((index) => !wanted.trackIndices.includes(index)) ?? false;
  }
}
