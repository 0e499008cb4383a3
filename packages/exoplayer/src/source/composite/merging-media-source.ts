import { PlaybackError, SingleWindowTimeline, type MediaItem, type Timeline } from '@exoweb/common';
import { runAll } from '../../playlist/run-all';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId, MediaSource } from '../media-source';
import { ClippingMediaPeriod } from './clipping-media-period';
import { CompositeMediaSource } from './composite-media-source';
import { isPlaceholder } from './masked-timeline';
import { MaskingMediaSource } from './masking-media-source';
import { MergedTimeline, type MergeRules } from './merged-timeline';
import { MergingMediaPeriod } from './merging-media-period';
import { OffsetMediaPeriod } from './offset-media-period';

/** What a MergingMediaSource plays together. */
export interface MergingMediaSourceOptions extends MergeRules {
  /** At least one. The first gives the timeline and the item. */
  readonly sources: readonly MediaSource[];
}

type MergedPeriod = MergingMediaPeriod<ClippingMediaPeriod<OffsetMediaPeriod>>;

/** Offers the tracks of several sources as those of one. They must have as many periods each, or it is `merge-mismatch`. */
export class MergingMediaSource extends CompositeMediaSource {
  readonly #sources: readonly MaskingMediaSource[];
  readonly #rules: MergeRules;
  /** The periods that are out, and their uids. */
  readonly #periods: Map<MergedPeriod, string> = new Map();
  #isStartingChildren: boolean = false;
  #mismatch: PlaybackError | undefined;

  /** Throws a RangeError if there are no sources. */
  constructor({ sources, alignsWindows, clipsToShortest }: MergingMediaSourceOptions) {
    super();
    if (sources.length === 0) throw new RangeError('a merge needs at least one source');
    this.#sources = sources.map((source) => new MaskingMediaSource({ source }));
    this.#rules = { alignsWindows, clipsToShortest };
  }

  get mediaItem(): MediaItem {
    return this.#sources[0]!.mediaItem;
  }

  get initialTimeline(): Timeline {
    const timelines = this.#timelines;
    const areMatched = timelines.every(({ periodCount }) => periodCount === timelines[0]!.periodCount);
    return areMatched ? new MergedTimeline(timelines, this.#rules) : SingleWindowTimeline.placeholder(this.mediaItem);
  }

  /** Gives the item to the first source. */
  updateMediaItem(mediaItem: MediaItem): void {
    this.#sources[0]!.updateMediaItem(mediaItem);
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    const index = this.timeline?.getIndexOfPeriod(id.periodUid);
    if (index === undefined) throw new RangeError(`period ${id.periodUid} is not in the merge`);
    const children = this.#sources.map((source) => {
      const child = source.createPeriod({ ...id, periodUid: source.initialTimeline.getPeriod(index).uid });
      return new ClippingMediaPeriod(new OffsetMediaPeriod(child, 0), { startUs: 0, endUs: Infinity });
    });
    const period = new MergingMediaPeriod(children);
    this.#periods.set(period, id.periodUid);
    this.#fit(period, id.periodUid, this.timeline);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    const merged = period as MergedPeriod;
    if (!this.#periods.delete(merged)) return;
    runAll(merged.children.entries(), ([index, { child }]) => this.#sources[index]!.releasePeriod(child.child));
  }

  protected onPrepare(): void {
    this.#isStartingChildren = true;
    for (const source of this.#sources) this.prepareChild(source, () => this.#publish());
    this.#isStartingChildren = false;
    this.#publish();
  }

  get #timelines(): Timeline[] {
    return this.#sources.map((source) => source.initialTimeline);
  }

  #publish(): void {
    if (this.#isStartingChildren) return;
    // A placeholder may yet turn out to have any number of periods.
    const known = this.#timelines.filter((timeline) => !isPlaceholder(timeline));
    const counts = known.map(({ periodCount }) => periodCount);
    const { uri } = this.mediaItem;
    const reason = `the sources merged with ${uri} must have as many periods each, and have ${counts.join(', ')}`;
    this.#mismatch = new Set(counts).size > 1 ? new PlaybackError('merge-mismatch', reason, { uri }) : undefined;
    if (this.#timelines.some((each) => !each.isEmpty && each.getPeriod(0).adPlaybackState)) {
      const advice = `a source merged with ${uri} has ads; put the merge inside the source that adds them`;
      this.#mismatch = new PlaybackError('ads-unsupported', advice, { uri });
    }
    const timeline = this.#mismatch ? undefined : this.initialTimeline;
    for (const [period, uid] of this.#periods) this.#fit(period, uid, timeline);
    if (timeline) this.publishTimeline(timeline);
    else this.fail(this.#mismatch!);
  }

  #fit(period: MergedPeriod, uid: string, timeline: Timeline | undefined): void {
    const index = timeline?.getIndexOfPeriod(uid);
    period.children.forEach((clipped, sourceIndex) => {
      clipped.clipError = this.#mismatch;
      if (!(timeline instanceof MergedTimeline) || index === undefined) return;
      clipped.child.correctOffset(timeline.getOffsetUs(sourceIndex, index));
      const startUs = Math.max(0, -timeline.getPeriod(index).positionInWindowUs);
      clipped.clip = { startUs, endUs: timeline.getCutUs(sourceIndex, index) };
    });
  }
}
