import type { TrackGroup, TrackType } from '@exoweb/common';
import type { MediaPeriod } from '../media-period';
import type { MediaPeriodId } from '../media-source';
import { ForwardingMediaPeriod } from './forwarding-media-period';
import { WrappingMediaSource, type WrappingMediaSourceOptions } from './wrapping-media-source';

/** What a FilteringMediaSource wraps, and what it lets through. */
export interface FilteringMediaSourceOptions extends WrappingMediaSourceOptions {
  readonly trackTypes: readonly TrackType[];
}

/** Offers only a source's tracks of the given types. */
export class FilteringMediaSource extends WrappingMediaSource {
  readonly #trackTypes: ReadonlySet<TrackType>;

  constructor(options: FilteringMediaSourceOptions) {
    super(options);
    this.#trackTypes = new Set(options.trackTypes);
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    return new FilteringMediaPeriod(this.source.createPeriod(id), this.#trackTypes);
  }

  override releasePeriod(period: MediaPeriod): void {
    if (period instanceof FilteringMediaPeriod) this.source.releasePeriod(period.child);
  }
}

class FilteringMediaPeriod extends ForwardingMediaPeriod {
  readonly #trackTypes: ReadonlySet<TrackType>;
  #childGroups: readonly TrackGroup[] | undefined;
  #groups: readonly TrackGroup[] | undefined;

  constructor(child: MediaPeriod, trackTypes: ReadonlySet<TrackType>) {
    super(child);
    this.#trackTypes = trackTypes;
  }

  override get trackGroups(): readonly TrackGroup[] | undefined {
    const groups = this.child.trackGroups;
    if (groups !== this.#childGroups) this.#groups = groups?.filter(({ type }) => this.#trackTypes.has(type));
    this.#childGroups = groups;
    return this.#groups;
  }
}
