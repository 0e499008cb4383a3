import type { Format, Sample, TrackGroup, TrackType } from '@exoweb/common';
import { isSparseType, type RetainedTrack } from '../retention';
import { SampleQueue } from '../sample-queue';
import type { SampleStream, StreamRead, StreamSample } from '../sample-stream';

/** Where the streams of a period are to play from. */
export interface SeekTarget {
  readonly timeUs: number;
  /** The time of the video keyframe to start from, if the seek map can be trusted to know it. */
  readonly keyframeUs?: number;
}

/** How far the other tracks get ahead before one that has never had a sample is taken to have none for now. */
const FIRST_PATIENCE_US = 15_000_000;
/** Bounds of the same for a track that has had samples, where it follows the longest wait seen so far. */
const MIN_PATIENCE_US = 5_000_000;
const MAX_PATIENCE_US = 40_000_000;
/** Indexes round the times of keyframes. */
const KEYFRAME_SLACK_US = 1000;
/** A picture that is needed only as a reference lies at most this far past the end. More says that the duration is wrong. */
const MAX_OVERHANG_US = 1_000_000;
/** With reordering, the sample with the latest time is not the last. It is believed to last up to this long. */
const ORDINARY_DURATION_US = 250_000;

/**
 * One track of a progressive period: its queue, and a stream of it. The stream holds samples back while loading is
 * still on its way to a seek target, and ends when the track goes quiet in a container that does not mark track ends.
 */
export class ProgressiveTrack implements RetainedTrack {
  readonly queue: SampleQueue = new SampleQueue();
  /** Whether samples come only now and then, so that their absence says nothing. */
  readonly isSparse: boolean;
  group: TrackGroup;
  /** The format of the samples to come. */
  format: Format;
  /** Until there is a selection, any track may be wanted. */
  isSelected: boolean = true;
  /** How long after their time the reader presents samples. */
  lagUs: number = 0;
  #stream: SampleStream | undefined;
  #target: SeekTarget | undefined;
  #needsKeyframe: boolean = false;
  #isQuiet: boolean = false;
  #hasGivenEnd: boolean = false;
  #isResuming: boolean = false;
  #longestWaitUs: number | undefined;
  #firstTimeUs: number = 0;
  #lastDurationUs: number = 0;
  #sampleCount: number = 0;

  constructor(id: string, format: Format) {
    this.format = format;
    this.group = { id, type: format.type, formats: [format] };
    this.isSparse = isSparseType(format.type);
  }

  get type(): TrackType {
    return this.group.type;
  }

  /** The stream last opened, while the track is selected. */
  get stream(): SampleStream | undefined {
    return this.isSelected ? this.#stream : undefined;
  }

  /** Whether playback has to wait for this track's samples. */
  get isAwaited(): boolean {
    return this.isSelected && !this.isSparse && !this.#isQuiet && !this.queue.isEnded;
  }

  /** Whether a renderer is going to read the unread samples. */
  get hasReader(): boolean {
    return this.isSelected && !this.#hasGivenEnd;
  }

  /** How far the track is loaded. A duration that later samples have belied does not count. */
  get bufferedUs(): number {
    const { largestTimeUs = -Infinity, loadedUntilUs = -Infinity } = this.queue;
    return Math.min(loadedUntilUs, largestTimeUs + Math.max(this.#lastDurationUs, ORDINARY_DURATION_US));
  }

  /** When the loaded samples end. A last sample with no duration is taken to last as long as the average. */
  get endUs(): number | undefined {
    const { largestTimeUs, loadedUntilUs } = this.queue;
    if (largestTimeUs === undefined || loadedUntilUs !== largestTimeUs || this.isSparse) return loadedUntilUs;
    return largestTimeUs + Math.round((largestTimeUs - this.#firstTimeUs) / Math.max(1, this.#sampleCount - 1));
  }

  /** Gives a new stream object, which tells the player that its renderer has to start afresh. */
  openStream(getDurationUs: () => number | undefined): SampleStream {
    const getEndTimeUs = (): number | undefined => this.#findCutUs(getDurationUs());
    return (this.#stream = {
      get endTimeUs(): number | undefined {
        return getEndTimeUs();
      },
      peek: (): StreamRead => this.#next('peek'),
      read: (): StreamRead => this.#next('read'),
      peekFromEnd: (offset: number): StreamSample | undefined => this.queue.peekFromEnd(offset),
      skipToKeyframe: (timeUs: number): number => (this.#target ? 0 : this.queue.skipToKeyframe(timeUs)),
      keepBehind: (durationUs: number): void => void (this.lagUs = durationUs),
    });
  }

  /** `waitedUs` is how far the other tracks had got past this one. */
  append(sample: Sample, waitedUs: number): void {
    if (this.#needsKeyframe && !sample.isKeyframe) return;
    this.#needsKeyframe = this.#isQuiet = false;
    this.#longestWaitUs = Math.max(this.#longestWaitUs ?? 0, waitedUs);
    if (this.#sampleCount++ === 0) this.#firstTimeUs = sample.timeUs;
    this.#lastDurationUs = sample.durationUs ?? 0;
    // Text stays for long, and a view would keep all the media that was loaded with it.
    this.queue.append(
      this.format.type === 'text' ? { ...sample, data: new Uint8Array(sample.data) } : sample,
      this.format,
    );
  }

  /** Takes a new group, once, if the stream has given `end` and a sample has since come that is due by `timeUs`. */
  resumeBy(timeUs: number): boolean {
    const next = this.isSelected && this.#hasGivenEnd && !this.#isResuming ? this.queue.peek() : undefined;
    if (typeof next !== 'object' || next.timeUs > timeUs) return false;
    this.group = { ...this.group };
    this.#isResuming = true;
    return true;
  }

  /** Says that the samples to come do not follow on from those held. */
  markDiscontinuity(): void {
    this.#needsKeyframe = true;
  }

  /** Empties the track, for a load that gives all it needs to play from `startTimeUs`. */
  reset(startTimeUs: number): void {
    this.queue.reset(startTimeUs);
    this.#isQuiet = false;
    this.#sampleCount = 0;
  }

  /**
   * Makes the stream play from `target`. It gives nothing until `update` finds that loading has got there.
   * Text gives all that is held, at once: what shows at the target may have been built up from any of it.
   */
  seekTo(target: SeekTarget): void {
    if (this.format.type === 'text') this.queue.rewind();
    else this.#target = target;
    this.#hasGivenEnd = this.#isResuming = false;
  }

  /** Takes in the progress of loading: how far any track has got, and how far that is past this one. */
  update(frontierUs: number, waitedUs: number): void {
    const target = this.#target;
    const hasArrived = frontierUs >= (target?.timeUs ?? -Infinity);
    if (!this.isSparse && hasArrived && waitedUs > this.#patienceUs) this.#isQuiet = true;
    if (!target) return;
    const { queue } = this;
    const hasStart = queue.seekTo(target.timeUs, { allowBeyondBuffer: true });
    // With no way back to the keyframe, as in a live stream, the next one has to do.
    if (!hasStart) queue.rewind();
    const isOver = queue.isEnded || (hasArrived && (this.#isQuiet || this.isSparse));
    if (isOver || (hasStart ? this.#isStartCertain(target) : queue.peek() !== undefined)) this.#target = undefined;
  }

  get #patienceUs(): number {
    if (this.#longestWaitUs === undefined) return FIRST_PATIENCE_US;
    return Math.min(Math.max(2 * this.#longestWaitUs, MIN_PATIENCE_US), MAX_PATIENCE_US);
  }

  /** Where to stop showing pictures, if the last ones are past the end, as when an edit list cuts into a GOP. */
  #findCutUs(durationUs: number | undefined): number | undefined {
    if (this.format.type !== 'video' || !this.queue.isEnded || durationUs === undefined) return undefined;
    // Some muxers give the time of the last picture as the duration.
    const overhangUs = (this.queue.largestTimeUs ?? -Infinity) - durationUs;
    return overhangUs > KEYFRAME_SLACK_US && overhangUs <= MAX_OVERHANG_US ? durationUs : undefined;
  }

  /** Whether no keyframe that is yet to come could be a better start. */
  #isStartCertain({ timeUs, keyframeUs }: SeekTarget): boolean {
    const { largestTimeUs = -Infinity, loadedUntilUs = -Infinity } = this.queue;
    if (largestTimeUs >= timeUs || loadedUntilUs > timeUs) return true;
    // Video is let go early where it can be, so that it is decoded while the rest of its GOP loads.
    if (this.format.type !== 'video' || keyframeUs === undefined) return false;
    return (this.queue.getKeyframeBefore(timeUs)?.timeUs ?? -Infinity) >= keyframeUs - KEYFRAME_SLACK_US;
  }

  #next(method: 'peek' | 'read'): StreamRead {
    if (this.#target) return undefined;
    if (this.#hasGivenEnd) return 'end';
    const next = this.queue[method]() ?? (this.#isQuiet ? 'end' : undefined);
    this.#hasGivenEnd = next === 'end';
    return next;
  }
}
