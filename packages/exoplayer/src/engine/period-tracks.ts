import type { MediaItem, PlaybackError, TrackSelectionParameters, Tracks } from '@exoweb/common';
import type { TrackSelection } from '../trackselection/track-selection';
import type { CandidateGroup, TrackSelector } from '../trackselection/track-selector';
import { checkPlayable, describeTracks } from '../trackselection/track-support';

/** The tracks chosen for one period. */
export interface PeriodTracks {
  /** By renderer index. */
  readonly selections: ReadonlyMap<number, TrackSelection>;
  readonly tracks: Tracks;
  /** Sound or picture that the period has, and that cannot be played. */
  readonly warnings: readonly PlaybackError[];
}

/** Runs the selector and checks its answer. Throws if the period has nothing that can play. */
export function chooseTracks(
  candidates: readonly CandidateGroup[],
  selector: TrackSelector,
  parameters: TrackSelectionParameters,
  mediaItem: MediaItem,
): PeriodTracks {
  const warnings = checkPlayable(candidates, mediaItem);
  const chosen = selector.selectTracks(candidates, parameters);
  const selections = new Map<number, TrackSelection>();
  for (const selection of chosen) {
    const { group, trackIndices } = selection;
    const rendererIndex = candidates.find((candidate) => candidate.group === group)?.rendererIndex;
    if (rendererIndex === undefined || selections.has(rendererIndex)) {
      throw new Error(`the TrackSelector chose group ${group.id}, for which no renderer is free`);
    }
    if (trackIndices.length === 0 || trackIndices.some((index) => !group.formats[index])) {
      throw new Error(`the TrackSelector chose tracks [${trackIndices.join()}], which group ${group.id} does not have`);
    }
    selections.set(rendererIndex, selection);
  }
  return { selections, tracks: describeTracks(candidates, chosen), warnings };
}

/** Whether a stream made for one selection serves the other. */
function isSameSelection(a: TrackSelection | undefined, b: TrackSelection | undefined): boolean {
  return a?.group === b?.group && a?.trackIndices.join() === b?.trackIndices.join();
}

/** The indices of the renderers that two choices give different selections. */
export function findChangedRenderers(a: PeriodTracks, b: PeriodTracks): number[] {
  const indices = new Set([...a.selections.keys(), ...b.selections.keys()]);
  return [...indices].filter((index) => !isSameSelection(a.selections.get(index), b.selections.get(index)));
}
