import type { TrackGroup } from '@exoweb/common';
import { ForwardingMediaPeriod } from '../source/composite/forwarding-media-period';
import type { MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { SampleStream, StreamRead } from '../source/sample-stream';
import type { SubtitleTrack } from './subtitle-track';

/** Adds subtitle files to a period's tracks. They have no say in its buffered position, its seeks or its errors. */
export class SideLoadingMediaPeriod extends ForwardingMediaPeriod {
  readonly #tracks: readonly SubtitleTrack[];
  readonly #getOriginUs: () => number;
  #streams: readonly FileStream[] = [];
  #childGroups: readonly TrackGroup[] | undefined;
  #groups: readonly TrackGroup[] | undefined;
  #onUpdate: (() => void) | undefined;
  readonly #notify = (): void => this.#onUpdate?.();

  /** The files' times count from an origin in the period, which is known by the time that it is prepared. */
  constructor(child: MediaPeriod, tracks: readonly SubtitleTrack[], getOriginUs: () => number) {
    super(child);
    this.#tracks = tracks;
    this.#getOriginUs = getOriginUs;
  }

  override get trackGroups(): readonly TrackGroup[] | undefined {
    const groups = this.child.trackGroups;
    if (groups === this.#childGroups) return this.#groups;
    this.#childGroups = groups;
    if (!groups) return (this.#groups = undefined);
    // The earlier group wins a tie in selection, and the app's own files should beat the media's.
    const textIndex = groups.findIndex(({ type }) => type === 'text');
    const at = textIndex < 0 ? groups.length : textIndex;
    return (this.#groups = [...groups.slice(0, at), ...this.#tracks.map(({ group }) => group), ...groups.slice(at)]);
  }

  override prepare(positionUs: number, onUpdate: () => void): void {
    this.#onUpdate = onUpdate;
    this.child.prepare(positionUs, onUpdate);
  }

  override selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const own = requests.map(({ selection, current }) => {
      const track = this.#tracks.find(({ group }) => group === selection.group);
      return track && (this.#streams.find((stream) => stream === current) ?? new FileStream(track, this.#getOriginUs));
    });
    const selected = this.child.selectTracks(
      requests.filter((_, index) => !own[index]),
      positionUs,
    );
    this.#setStreams(own.filter((stream) => stream !== undefined));
    let childIndex = 0;
    return { ...selected, streams: own.map((stream) => stream ?? selected.streams[childIndex++]!) };
  }

  override seekTo(positionUs: number): number {
    for (const stream of this.#streams) stream.isRead = false;
    return this.child.seekTo(positionUs);
  }

  /** Gives up the files. The child is its source's to release. */
  release(): void {
    this.#setStreams([]);
  }

  #setStreams(streams: readonly FileStream[]): void {
    this.#streams = streams;
    for (const track of this.#tracks) {
      if (streams.some((stream) => stream.track === track)) track.select(this.#notify);
      else track.deselect(this.#notify);
    }
  }
}

class FileStream implements SampleStream {
  readonly track: SubtitleTrack;
  isRead: boolean = false;
  readonly #getOriginUs: () => number;

  constructor(track: SubtitleTrack, getOriginUs: () => number) {
    this.track = track;
    this.#getOriginUs = getOriginUs;
  }

  peek(): StreamRead {
    const { hasFailed, sample } = this.track;
    return this.isRead || hasFailed ? 'end' : sample && { ...sample, cueOffsetUs: this.#getOriginUs() };
  }

  read(): StreamRead {
    const next = this.peek();
    if (typeof next === 'object') this.isRead = true;
    return next;
  }

  skipToKeyframe(): number {
    return 0;
  }
}
