import type { Format, Sample, TrackGroup, TrackType } from '@exoweb/common';
import { isSparseType, type RetainedTrack } from '../retention';
import { SampleQueue } from '../sample-queue';
import type { SampleStream, StreamRead, StreamSample } from '../sample-stream';
import { Splicer } from './splicer';

/** How long before a track runs dry, or its samples start again, the player is told. */
const LEAD_US: number = 1_000_000;

/** One track of a stream of chunks: its queue, and a stream of it that ends for as long as the chunks lack the track. */
export class ChunkTrack implements RetainedTrack {
  readonly type: TrackType;
  readonly queue: SampleQueue = new SampleQueue();
  /** Whether playback waits for its samples while it is selected and present. */
  readonly isDense: boolean;
  group: TrackGroup;
  /** What the manifest says of it, unless it is its stream's main track. */
  readonly declared: Format | undefined;
  /** Whether the player is told of it. A track that the manifest lists and the media lacks is withdrawn. */
  isOffered: boolean = true;
  /** Whether an extractor has ever declared it. */
  isFound: boolean = false;
  lagUs: number = 0;
  /** The earliest sample since it was last emptied. Infinite until there is one. */
  firstUs: number = Infinity;
  /** The stream that a renderer reads, while the track is selected. */
  stream: SampleStream | undefined;
  #splicer: Splicer = new Splicer(this.queue);
  #hasSampleInSegment: boolean = false;
  /** Present while the latest media lacks the track. */
  #absentUntilUs: number | undefined;
  #isEnding: boolean = false;
  #hasGivenEnd: boolean = false;
  #isResuming: boolean = false;

  constructor(group: TrackGroup, declared: Format | undefined) {
    this.type = group.type;
    this.group = group;
    this.declared = declared;
    this.isDense = !isSparseType(group.type);
  }

  get isSelected(): boolean {
    return this.stream !== undefined;
  }

  get isAwaited(): boolean {
    return this.isDense && this.stream !== undefined && this.#absentUntilUs === undefined;
  }

  get hasReader(): boolean {
    return this.stream !== undefined && !this.#hasGivenEnd;
  }

  /** Selects the track with a new stream, which tells the player that its renderer has to start afresh. */
  openStream(getEndTimeUs: () => number | undefined): SampleStream {
    return (this.stream = {
      get endTimeUs(): number | undefined {
        return getEndTimeUs();
      },
      peek: (): StreamRead => this.#next('peek'),
      read: (): StreamRead => this.#next('read'),
      peekFromEnd: (offset: number): StreamSample | undefined => this.queue.peekFromEnd(offset),
      skipToKeyframe: (timeUs: number): number => this.queue.skipToKeyframe(timeUs),
      keepBehind: (durationUs: number): void => void (this.lagUs = durationUs),
    });
  }

  /** Says that the media has a sample of it, wanted or not. */
  markPresent(): void {
    this.#hasSampleInSegment = true;
    this.#absentUntilUs = undefined;
    this.#isEnding = false;
  }

  append(sample: Sample, format: Format): void {
    this.firstUs = Math.min(this.firstUs, sample.timeUs);
    // Text stays for long, and a view would keep all the media that was loaded with it.
    this.#splicer.append(this.type === 'text' ? { ...sample, data: new Uint8Array(sample.data) } : sample, format);
  }

  /** Says that the samples to come may overlap those held, and whether they are worth more than those. */
  beginSplice(replaces: boolean): void {
    this.queue.resume();
    this.#splicer.begin(replaces);
  }

  /** The time by which a keyframe of another encoding must come for no picture to be missed, if any are held. */
  findJoinLimitUs(loadedUs: number): number | undefined {
    return this.#splicer.findJoinLimitUs(loadedUs);
  }

  onSegmentEnd(endUs: number): void {
    // Pictures that have no keyframe are as good as none, and the next one may lie beyond all that will be loaded.
    const isUseless = this.type === 'video' && this.#splicer.needsKeyframe;
    if (!this.#hasSampleInSegment || isUseless) this.markAbsent(endUs);
    this.#hasSampleInSegment = false;
  }

  /** Says that it has no more samples before a time. */
  markAbsent(untilUs: number): void {
    if (this.isDense) this.#absentUntilUs = untilUs;
  }

  /** Whether the queue has what playing from `timeUs` takes, given that its chunks have been loaded. */
  holds(timeUs: number): boolean {
    const { queue } = this;
    if (!this.isDense || queue.largestTimeUs === undefined) return true;
    // Loading the chunk again would bring no more pre-roll than there is.
    const isAllThereIs = this.type === 'audio' && !queue.hasDiscarded && queue.getKeyframeBefore(timeUs) !== undefined;
    return isAllThereIs || queue.canSeekTo(timeUs, { allowBeyondBuffer: true });
  }

  /** Text gives all that is held: what shows at the time may have been built up from any of it. */
  seekTo(timeUs: number): void {
    if (this.type === 'text' || !this.queue.seekTo(timeUs, { allowBeyondBuffer: true })) this.queue.rewind();
    this.#hasGivenEnd = this.#isResuming = this.#isEnding = false;
  }

  /** Empties the track, for a load that starts at `timeUs`. */
  reset(timeUs: number): void {
    this.queue.reset(timeUs);
    this.firstUs = Infinity;
    this.#splicer = new Splicer(this.queue);
    this.#hasSampleInSegment = false;
    this.#absentUntilUs = undefined;
    this.seekTo(timeUs);
  }

  /**
   * Ends the stream of an absent track that is about to run dry. If samples have come since, and are about to be due, it
   * takes a new group, which makes the player select it afresh. Returns whether it did.
   */
  follow(positionUs: number): boolean {
    const dueUs = positionUs + LEAD_US;
    this.#isEnding = positionUs < (this.#absentUntilUs ?? -Infinity) && (this.queue.loadedUntilUs ?? -Infinity) < dueUs;
    if (!this.stream || !this.#hasGivenEnd || this.#isResuming) return false;
    const next = this.queue.peek();
    // Where loading has fallen behind, playback has to wait for it, and so needs a stream to wait for.
    const isOverdue = next === undefined && positionUs > (this.#absentUntilUs ?? Infinity) + LEAD_US;
    if (!isOverdue && (typeof next !== 'object' || next.timeUs > dueUs)) return false;
    this.group = { ...this.group };
    return (this.#isResuming = true);
  }

  /** Whether a renderer that has the current stream can go on with it. */
  get isStreamUsable(): boolean {
    return !this.#isResuming;
  }

  #next(method: 'peek' | 'read'): StreamRead {
    if (this.#hasGivenEnd) return 'end';
    const next = this.queue[method]() ?? (this.#isEnding ? 'end' : undefined);
    this.#hasGivenEnd = next === 'end';
    return next;
  }
}
