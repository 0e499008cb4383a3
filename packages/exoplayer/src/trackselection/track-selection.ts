import type { TrackGroup } from '@exoweb/common';

/** The tracks of one group that a renderer is to play. With several, the period adapts between them. */
export interface TrackSelection {
  readonly group: TrackGroup;
  /** Indices into the group's formats, best first. Never empty. */
  readonly trackIndices: readonly number[];
}
