import type { FormatSupport, TrackGroup, TrackSelectionParameters } from '@exoweb/common';
import type { TrackSelection } from './track-selection';

/** A track group, with what the renderer that suits it best can do with it. */
export interface CandidateGroup {
  readonly group: TrackGroup;
  /** The renderer that would play the group, or `undefined` if the player has none for its type. */
  readonly rendererIndex: number | undefined;
  /** One for each of the group's formats. */
  readonly support: readonly FormatSupport[];
}

/** Chooses the tracks of a period to play. */
export interface TrackSelector {
  /**
   * Called when a period is prepared, and again when its tracks or the parameters change. Returns at most one selection
   * for each renderer, from the groups in `candidates`.
   */
  selectTracks(candidates: readonly CandidateGroup[], parameters: TrackSelectionParameters): readonly TrackSelection[];
}
