import type { SeekMap, SeekPoint } from '../../extractor';
import { Landmarks } from '../../io/bisection';
import { TICKS_RANGE, ticksToUs } from '../timestamps';
import { KeyframeIndex } from './keyframe-index';
import { LANDING_LEAD_US } from './seek-search';
import type { StreamClock } from './stream-clock';

/** The tail can lack the last picture to be shown. If reading passes its end by more than this, it is wrong. */
const END_SLACK_US: number = 1_000_000;
/** A file whose ends imply a bitrate this many times lower than that of its start has a discontinuity. */
const MAX_BITRATE_RATIO: number = 200;
/** The same where the last timestamp is better explained as being before the first. */
const MAX_BITRATE_RATIO_IF_BACKWARD: number = 4;
/** 256 kbit/s, for a seek that comes before the start's bitrate is known. */
const ASSUMED_US_PER_BYTE: number = 31.25;

/** What is known of a file's length and layout. Times are the StreamClock's, except in seek maps. */
export class FileIndex {
  /** The time that is zero in the output. */
  originUs: number = 0;
  landmarks: Landmarks = new Landmarks({ timeUs: 0, position: 0 });
  keyframes: KeyframeIndex = new KeyframeIndex();
  hasVideo: boolean = false;
  /** The size in bytes, once it is known. */
  length: number | undefined;
  /** Where the tail starts, while it has yet to be read. */
  tailPosition: number | undefined;
  readonly #clock: StreamClock;
  #furthest: SeekPoint = { timeUs: 0, position: 0 };
  #tailTicks: number | undefined;
  #tailUs: number | undefined;
  /** Where the media ends, once it has been read that far. */
  #endUs: number | undefined;

  constructor(clock: StreamClock, length: number | undefined) {
    this.#clock = clock;
    this.length = length;
  }

  get durationUs(): number | undefined {
    const endUs = this.#endUs ?? this.#tailUs;
    return endUs === undefined ? undefined : Math.max(0, Math.round(endUs - this.originUs));
  }

  /** Takes the decode time and position of a PES packet. */
  addPoint(point: SeekPoint): void {
    this.landmarks.add(point);
    if (point.position > this.#furthest.position) this.#furthest = point;
    if (point.timeUs > (this.#tailUs ?? Infinity) + END_SLACK_US) this.#setTail(undefined);
  }

  /** Takes the timestamp at which the file's last bytes end. */
  setTailTicks(ticks: number | undefined): void {
    this.#tailTicks = ticks;
    this.#placeTail();
  }

  /** The input has been read to its end, which is at `length`. */
  setEnd(endUs: number, length: number): void {
    this.length = length;
    this.tailPosition = undefined;
    if (endUs === -Infinity) return;
    this.#endUs = Math.max(this.#endUs ?? endUs, endUs);
    this.landmarks.end = { position: length, timeUs: this.#endUs };
  }

  /** Takes a new discontinuity, which changes every time after it. */
  onJump(position: number): void {
    if (position <= this.#furthest.position) {
      this.#furthest = { timeUs: 0, position: 0 };
      this.landmarks = new Landmarks(this.#furthest);
      this.keyframes = new KeyframeIndex();
      this.#endUs = undefined;
    }
    this.#placeTail();
  }

  /** The decode time to look for, in order to play from `timeUs`. */
  aimFor(timeUs: number): number {
    const { durationUs = Infinity } = this;
    // Keyframes are indexed by their times in the output, as those are whole.
    const targetUs = Math.min(Math.round(timeUs - this.originUs), durationUs);
    return this.originUs + (this.hasVideo ? this.keyframes.guessBefore(targetUs) : targetUs) - LANDING_LEAD_US;
  }

  /** A seek map with the present duration. Its points improve as more is read. */
  createSeekMap(): SeekMap {
    const pointAt = (timeUs: number): SeekPoint => ({ timeUs, position: this.#positionFor(timeUs) });
    return {
      durationUs: this.durationUs,
      isSeekable: this.length !== undefined,
      getSeekPoints: (timeUs: number): ReturnType<SeekMap['getSeekPoints']> => {
        if (this.length === undefined) return { before: { timeUs: 0, position: 0 } };
        const known = this.keyframes.around(timeUs);
        return known ? { before: pointAt(known.beforeUs), after: pointAt(known.afterUs) } : { before: pointAt(timeUs) };
      },
    };
  }

  /** Whether a search for `aimUs` has to start by reading the tail. */
  needsTail(aimUs: number): boolean {
    return this.tailPosition !== undefined && aimUs > this.#furthest.timeUs;
  }

  #positionFor(timeUs: number): number {
    const aimUs = this.aimFor(timeUs + this.originUs);
    return this.needsTail(aimUs) ? this.tailPosition! : this.landmarks.guess(aimUs);
  }

  #placeTail(): void {
    if (this.#tailTicks === undefined) return this.#setTail(undefined);
    const tailUs = this.#clock.timeAtEnd(this.#tailTicks);
    const { timeUs, position } = this.#furthest;
    const expectedUs = this.length! * (timeUs > 0 ? timeUs / position : ASSUMED_US_PER_BYTE);
    const ratio = tailUs > ticksToUs(TICKS_RANGE / 2) ? MAX_BITRATE_RATIO_IF_BACKWARD : MAX_BITRATE_RATIO;
    this.#setTail(tailUs >= timeUs && tailUs <= expectedUs * ratio ? tailUs : undefined);
  }

  #setTail(tailUs: number | undefined): void {
    this.#tailUs = tailUs;
    const timeUs = this.#endUs ?? tailUs;
    // With no end to go by, a search reads on from the last landmark, which is slow but right.
    this.landmarks.end = timeUs === undefined ? undefined : { position: this.length!, timeUs };
  }
}
