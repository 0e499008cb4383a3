import type { MediaMetadata, PlaybackError, SeekParameters, TrackGroup } from '@exoweb/common';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { MediaPeriodId } from '../source/media-source';
import type { SampleStream, StreamRead, StreamSample } from '../source/sample-stream';
import type { TrackSelection } from '../trackselection/track-selection';

/** One period of the content's source, which the parts between breaks read in turn. See the README beside this. */
export interface SharedContent {
  readonly periodUid: string;
  readonly period: MediaPeriod;
  /** In the order that they play. */
  readonly parts: ContentPart[];
  /** The part whose turn it is. */
  reader?: ContentPart;
  /** The period's streams, once it has any. */
  streams?: ReadonlyMap<TrackGroup, SampleStream>;
}

/** How far past its end a part may need samples, for the sake of reordered pictures. */
const OVERRUN_US: number = 1_000_000;

/** The content from one break to the next. Until its turn comes it can load, but its streams are empty. */
export class ContentPart implements MediaPeriod {
  readonly id: MediaPeriodId;
  endUs: number = Infinity;
  onUpdate: (() => void) | undefined;
  /** Whether its turn is over. It has then kept the samples that it had yet to give. */
  isRetired: boolean = false;
  readonly #join: (part: ContentPart, positionUs: number) => SharedContent;
  #shared: SharedContent | undefined;
  #startUs: number = 0;
  #streams: readonly PartStream[] | undefined;

  /** `join` adds the part to a SharedContent that can play from a position. */
  constructor(id: MediaPeriodId, join: (part: ContentPart, positionUs: number) => SharedContent) {
    this.id = id;
    this.#join = join;
  }

  get trackGroups(): readonly TrackGroup[] | undefined {
    return this.#shared?.period.trackGroups;
  }

  get metadata(): MediaMetadata | undefined {
    return this.#shared?.period.metadata;
  }

  get error(): PlaybackError | undefined {
    return this.isRetired ? undefined : this.#shared?.period.error;
  }

  get bufferedPositionUs(): number {
    return this.isRetired ? Infinity : this.#shared!.period.bufferedPositionUs;
  }

  get bufferedBytes(): number {
    return this.#isReader ? this.#shared!.period.bufferedBytes : 0;
  }

  get isLoading(): boolean {
    return this.#shared?.period.isLoading ?? false;
  }

  get #isReader(): boolean {
    return this.#shared?.reader === this;
  }

  prepare(positionUs: number, onUpdate: () => void): void {
    this.onUpdate = onUpdate;
    this.#shared = this.#join(this, positionUs);
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const shared = this.#shared!;
    this.#startUs = positionUs;
    if (this.#isReader) {
      const selected = this.#select(requests, positionUs, (current) => (current as PartStream | undefined)?.child);
      this.#streams = selected.streams.map((child, at) => {
        const { selection, current } = requests[at]!;
        const kept = this.#streams?.find((stream) => stream === current && stream.child === child);
        return Object.assign(kept ?? new PartStream(selection), { selection, child });
      });
      return { streams: this.#streams, positionUs: selected.positionUs };
    }
    const streams = (this.#streams = requests.map(({ selection, current }) =>
      Object.assign((current as PartStream | undefined) ?? new PartStream(selection), { selection }),
    ));
    const isDue = !this.isRetired && shared.parts[0] === this;
    return { streams, positionUs: isDue ? this.#takeOver(positionUs) : positionUs };
  }

  /**
   * Whether the streams can be read, which may start the part's turn. Only a renderer of sound or pictures can end the
   * turn of the part before: it comes here when that has all but played.
   */
  canRead(isSparse: boolean): boolean {
    if (this.#isReader || this.isRetired) return true;
    const { parts, reader } = this.#shared!;
    const isDue = parts.slice(0, parts.indexOf(this)).every((part) => part.isRetired || (part === reader && !isSparse));
    if (isDue) this.#takeOver(this.#startUs);
    return isDue;
  }

  getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    return this.#shared!.period.getAdjustedSeekPositionUs(positionUs, parameters);
  }

  seekTo(positionUs: number): number {
    return this.#isReader ? this.#shared!.period.seekTo(positionUs) : this.#takeOver(positionUs);
  }

  continueLoading(info: LoadingInfo): void {
    this.#shared?.period.continueLoading(info);
  }

  reevaluate(info: LoadingInfo): number | undefined {
    if (this.#shared!.parts[0] === this) this.canRead(false);
    return this.#isReader ? this.#shared!.period.reevaluate?.(info) : undefined;
  }

  discardBuffer(positionUs: number, toKeyframe: boolean): void {
    // The next part starts from the keyframe before the break.
    const keepsGop = toKeyframe || this.endUs < Infinity;
    if (this.#isReader) this.#shared!.period.discardBuffer(Math.min(positionUs, this.endUs - 1), keepsGop);
  }

  #select(
    requests: readonly StreamRequest[],
    positionUs: number,
    findCurrent: (current: SampleStream | undefined, group: TrackGroup) => SampleStream | undefined,
  ): SelectedStreams {
    const shared = this.#shared!;
    const selected = shared.period.selectTracks(
      requests.map(({ selection, current }) => ({ selection, current: findCurrent(current, selection.group) })),
      positionUs,
    );
    shared.streams = new Map(selected.streams.map((stream, at) => [requests[at]!.selection.group, stream]));
    return selected;
  }

  #takeOver(positionUs: number): number {
    const shared = this.#shared!;
    const { parts, reader, streams: oldStreams } = shared;
    if (reader) reader.#giveWay(parts.indexOf(reader) < parts.indexOf(this));
    shared.reader = this;
    this.isRetired = false;
    const streams = this.#streams!;
    const selected = this.#select(streams, positionUs, (_, group) => oldStreams?.get(group));
    streams.forEach((stream, at) => stream.attach(selected.streams[at]));
    return oldStreams ? shared.period.seekTo(positionUs) : selected.positionUs;
  }

  #giveWay(isToLater: boolean): void {
    this.isRetired = isToLater;
    for (const stream of this.#streams!) stream.detach(isToLater ? this.endUs + OVERRUN_US : -Infinity);
  }
}

/** Reads the shared stream during its part's turn, and after that what it kept of it. */
class PartStream implements SampleStream {
  selection: TrackSelection;
  child: SampleStream | undefined;
  #kept: StreamSample[] = [];
  #keptEndTimeUs: number | undefined;
  #behindUs: number | undefined;

  constructor(selection: TrackSelection) {
    this.selection = selection;
  }

  get endTimeUs(): number | undefined {
    return this.child ? this.child.endTimeUs : this.#keptEndTimeUs;
  }

  peek(): StreamRead {
    return this.child ? this.child.peek() : (this.#kept[0] ?? 'end');
  }

  read(): StreamRead {
    return this.child ? this.child.read() : (this.#kept.shift() ?? 'end');
  }

  skipToKeyframe(timeUs: number): number {
    return this.child?.skipToKeyframe(timeUs) ?? 0;
  }

  peekFromEnd(offset: number): StreamSample | undefined {
    return this.child?.peekFromEnd?.(offset);
  }

  keepBehind(durationUs: number): void {
    this.#behindUs = durationUs;
    this.child?.keepBehind?.(durationUs);
  }

  attach(child: SampleStream | undefined): void {
    this.child = child;
    this.#kept = [];
    if (this.#behindUs !== undefined) this.keepBehind(this.#behindUs);
  }

  /** Keeps the unread samples that are before `untilUs`. */
  detach(untilUs: number): void {
    for (let next = this.child?.peek(); typeof next === 'object' && next.timeUs < untilUs; next = this.child!.peek()) {
      this.#kept.push(next);
      this.child!.read();
    }
    this.#keptEndTimeUs = this.endTimeUs;
    this.child = undefined;
  }
}
