import type { ChunkLoader } from './chunk-loader';
import type { ChunkTrack } from './chunk-track';

/** The renderers ride out a shorter lack better than they would a jump. */
const MIN_SKIP_US: number = 200_000;
/** How long a last sample is given if it states no duration. */
const UNTIMED_US: number = 1_000_000;

/**
 * Where to go on from, if the position is before the first sample of every stream or after the last. It goes by the
 * samples, since a manifest may promise media that its segments do not hold.
 */
export function findEdgeSkipUs(
  loaders: readonly ChunkLoader[],
  positionUs: number,
  endUs: number | undefined,
): number | undefined {
  if (!loaders.every(({ stream, isAwaited }) => stream.skipsEmptyEdges && isAwaited)) return undefined;
  let firstUs = Infinity;
  let lastUs = -Infinity;
  /** A track that has had no sample yet may still have one from here on. */
  let unknownFromUs = Infinity;
  for (const { tracks, state, history } of loaders) {
    for (const track of tracks.all.filter(({ isDense, isSelected }) => isDense && isSelected)) {
      if (track.firstUs === Infinity && state !== 'end') unknownFromUs = Math.min(unknownFromUs, history.nextUs);
      firstUs = Math.min(firstUs, track.firstUs);
      lastUs = Math.max(lastUs, reachOf(track));
    }
  }
  if (firstUs < Infinity && firstUs <= unknownFromUs && firstUs > positionUs + MIN_SKIP_US) return firstUs;
  const isOver = loaders.length > 0 && loaders.every(({ state }) => state === 'end') && positionUs >= lastUs;
  return isOver && endUs !== undefined && endUs > positionUs + MIN_SKIP_US ? endUs : undefined;
}

function reachOf({ queue: { largestTimeUs, loadedUntilUs = -Infinity } }: ChunkTrack): number {
  return loadedUntilUs === largestTimeUs ? loadedUntilUs + UNTIMED_US : loadedUntilUs;
}
