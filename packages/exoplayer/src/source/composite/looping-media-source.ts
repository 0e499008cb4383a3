import {
  AbstractConcatenatedTimeline,
  ForwardingTimeline,
  PlaylistTimeline,
  type RepeatMode,
  type Timeline,
} from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId } from '../media-source';
import { MaskingMediaSource } from './masking-media-source';
import { WrappingMediaSource, type WrappingMediaSourceOptions } from './wrapping-media-source';

/** What a LoopingMediaSource repeats, and how often. */
export interface LoopingMediaSourceOptions extends WrappingMediaSourceOptions {
  /** How many times the source plays: a whole number from 1 to 10,000, or by default `Infinity`. */
  readonly count?: number;
}

/** Each pass has windows of its own in the timeline. */
const MAX_COUNT = 10_000;

/** Plays a source a number of times, with a copy of its windows for each, or for ever, with its windows once. */
export class LoopingMediaSource extends WrappingMediaSource {
  readonly #count: number;

  /** Throws a RangeError if the count is not valid. */
  constructor({ source, count = Infinity }: LoopingMediaSourceOptions) {
    super({ source: new MaskingMediaSource({ source }) });
    if (count !== Infinity && !(Number.isInteger(count) && count >= 1 && count <= MAX_COUNT)) {
      throw new RangeError(`a loop count must be a whole number from 1 to ${MAX_COUNT}, or Infinity, not ${count}`);
    }
    this.#count = count;
  }

  override get initialTimeline(): Timeline {
    return this.#loop(this.source.initialTimeline!);
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    if (this.#count === Infinity) return this.source.createPeriod(id);
    const { childPeriodUid } = AbstractConcatenatedTimeline.splitPeriodUid(id.periodUid);
    return this.source.createPeriod({ ...id, periodUid: childPeriodUid });
  }

  protected override onChildTimeline(timeline: Timeline): void {
    this.publishTimeline(this.#loop(timeline));
  }

  #loop(timeline: Timeline): Timeline {
    if (this.#count === Infinity) return new EndlessTimeline(timeline);
    return new PlaylistTimeline(Array.from({ length: this.#count }, (_, pass) => ({ uid: `${pass}`, timeline })));
  }
}

/** Wraps around at its ends whatever the repeat mode. */
class EndlessTimeline extends ForwardingTimeline {
  override getNextWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return super.getNextWindowIndex(windowIndex, repeatMode, shuffle) ?? this.getFirstWindowIndex(shuffle);
  }

  override getPreviousWindowIndex(windowIndex: number, repeatMode: RepeatMode, shuffle: boolean): number | undefined {
    return super.getPreviousWindowIndex(windowIndex, repeatMode, shuffle) ?? this.getLastWindowIndex(shuffle);
  }
}
