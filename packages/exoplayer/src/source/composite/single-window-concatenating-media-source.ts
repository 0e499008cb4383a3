import {
  AbstractConcatenatedTimeline,
  msToUs,
  PlaylistTimeline,
  SingleWindowTimeline,
  type AdPlaybackState,
  type MediaItem,
  type PlaybackError,
  type Timeline,
} from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId, MediaSource } from '../media-source';
import { CompositeMediaSource } from './composite-media-source';
import { MaskingMediaSource } from './masking-media-source';
import { OffsetMediaPeriod } from './offset-media-period';

/** One part of a SingleWindowConcatenatingMediaSource. */
export interface ConcatenationPart {
  readonly source: MediaSource;
  /** What the part counts for until its duration is known. By default a clip's length, or else one second. */
  readonly placeholderDurationMs?: number;
}

/** What a SingleWindowConcatenatingMediaSource plays. */
export interface SingleWindowConcatenatingMediaSourceOptions {
  /** At least one. One source may be there many times. */
  readonly parts: readonly ConcatenationPart[];
  /** The item of the whole. By default, that of the first part. */
  readonly mediaItem?: MediaItem;
}

interface Part {
  readonly masked: MaskingMediaSource;
  readonly placeholderDurationUs: number | undefined;
  /** By the child's period uid: the time in the child's period that is zero in this source's. */
  readonly offsetsUs: Map<string, number>;
}

/** A period of the whole. It starts at zero, as playback enters every period but a window's first there. */
interface PartPeriod {
  readonly uid: string;
  readonly id: string | undefined;
  readonly durationUs: number;
  readonly adPlaybackState: AdPlaybackState | undefined;
}

const DEFAULT_PLACEHOLDER_US = 1_000_000;

/**
 * Sources end to end as one item, with one duration and one seek bar. When a part's duration is corrected, playback stays
 * on the same media and the position moves to suit.
 */
export class SingleWindowConcatenatingMediaSource extends CompositeMediaSource {
  readonly #parts: readonly Part[];
  /** The periods that are out. */
  readonly #periods: Map<OffsetMediaPeriod, MediaPeriodId> = new Map();
  #mediaItem: MediaItem;
  #isStartingChildren: boolean = false;

  /** Throws a RangeError if there are no parts, or a placeholder duration is not a positive number. */
  constructor({ parts, mediaItem }: SingleWindowConcatenatingMediaSourceOptions) {
    super();
    if (!parts[0]) throw new RangeError('a concatenation in one window needs at least one part');
    this.#mediaItem = mediaItem ?? parts[0].source.mediaItem;
    this.#parts = parts.map(({ source, placeholderDurationMs }) => {
      const placeholderDurationUs = placeholderDurationMs === undefined ? undefined : msToUs(placeholderDurationMs);
      if (placeholderDurationUs !== undefined && !(placeholderDurationUs > 0 && placeholderDurationUs < Infinity)) {
        throw new RangeError(`a placeholder duration must be positive and finite, not ${placeholderDurationMs} ms`);
      }
      return { masked: new MaskingMediaSource({ source }), placeholderDurationUs, offsetsUs: new Map() };
    });
  }

  get mediaItem(): MediaItem {
    return this.#mediaItem;
  }

  get initialTimeline(): Timeline {
    const periods = this.#parts.flatMap((part, index) => layOutPeriods(part, `${index}`));
    if (periods.length === 0) return new PlaylistTimeline();
    const windows = this.#parts.flatMap(({ masked: { initialTimeline: timeline } }) =>
      Array.from({ length: timeline.windowCount }, (_, index) => timeline.getWindow(index)),
    );
    const last = windows.at(-1)!;
    // Never a placeholder: in one of those the player keeps the position, and not the media, as the timeline changes.
    return new SingleWindowTimeline({
      mediaItem: this.#mediaItem,
      periods,
      durationUs: periods.reduce((sum, { durationUs }) => sum + durationUs, 0),
      isSeekable: windows.every(({ isSeekable, isPlaceholder }) => isSeekable || isPlaceholder),
      isDynamic: last.isDynamic && !last.isPlaceholder,
      isDefaultPositionFixed: true,
    });
  }

  /** A part's failure belongs to its periods, so that it is raised only when playback reaches it. */
  override get error(): PlaybackError | undefined {
    return undefined;
  }

  /** Changes the item of the whole. The parts keep theirs. */
  updateMediaItem(mediaItem: MediaItem): void {
    this.#mediaItem = mediaItem;
    this.#publish();
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    const { part, periodUid, offsetUs } = this.#find(id.periodUid);
    const period = new OffsetMediaPeriod(part.masked.createPeriod({ ...id, periodUid }), id.ad ? 0 : offsetUs);
    this.#periods.set(period, id);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    if (!(period instanceof OffsetMediaPeriod)) return;
    const uid = this.#periods.get(period)?.periodUid;
    this.#periods.delete(period);
    if (uid !== undefined) this.#find(uid).part.masked.releasePeriod(period.child);
  }

  protected onPrepare(): void {
    this.#isStartingChildren = true;
    for (const { masked } of this.#parts) this.prepareChild(masked, () => this.#publish());
    this.#isStartingChildren = false;
    this.#publish();
  }

  #publish(): void {
    if (this.#isStartingChildren) return;
    const timeline = this.initialTimeline;
    for (const [period, id] of this.#periods) if (!id.ad) period.correctOffset(this.#find(id.periodUid).offsetUs);
    this.publishTimeline(timeline);
  }

  #find(uid: string): { readonly part: Part; readonly periodUid: string; readonly offsetUs: number } {
    const { childUid, childPeriodUid: periodUid } = AbstractConcatenatedTimeline.splitPeriodUid(uid);
    const part = this.#parts[Number(childUid)];
    if (!part) throw new RangeError(`period ${uid} is not in the concatenation`);
    const period = part.masked.initialTimeline.getPeriodByUid(periodUid);
    return {
      part,
      periodUid,
      offsetUs: part.offsetsUs.get(periodUid) ?? Math.max(0, -(period?.positionInWindowUs ?? 0)),
    };
  }
}

/** The periods that a part adds to the whole. Each keeps the first offset that a real window gives it. */
function layOutPeriods({ masked, placeholderDurationUs, offsetsUs }: Part, partUid: string): PartPeriod[] {
  const timeline = masked.initialTimeline;
  for (const uid of offsetsUs.keys()) if (timeline.getIndexOfPeriod(uid) === undefined) offsetsUs.delete(uid);
  const shareUs = placeholderDurationUs && Math.ceil(placeholderDurationUs / timeline.periodCount);
  return Array.from({ length: timeline.periodCount }, (_, index) => {
    const { uid, id, windowIndex, durationUs, positionInWindowUs, adPlaybackState } = timeline.getPeriod(index);
    const window = timeline.getWindow(windowIndex);
    const offsetUs = offsetsUs.get(uid) ?? Math.max(0, -positionInWindowUs);
    if (!window.isPlaceholder) offsetsUs.set(uid, offsetUs);
    const endUs = durationUs ?? (window.durationUs === undefined ? undefined : window.durationUs - positionInWindowUs);
    const knownUs = endUs === undefined ? undefined : endUs - offsetUs;
    return {
      uid: AbstractConcatenatedTimeline.joinPeriodUid(partUid, uid),
      id,
      durationUs: (window.isPlaceholder ? (shareUs ?? knownUs) : (knownUs ?? shareUs)) ?? DEFAULT_PLACEHOLDER_US,
      adPlaybackState: adPlaybackState && {
        groups: adPlaybackState.groups.map((group) =>
          group.timeUs === 'end' ? group : { ...group, timeUs: Math.max(0, group.timeUs - offsetUs) },
        ),
      },
    };
  });
}
