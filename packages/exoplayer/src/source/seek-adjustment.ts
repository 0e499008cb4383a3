import { msToUs, type SeekParameters } from '@exoweb/common';

/**
 * Where a seek to `positionUs` goes, given the times of the keyframes around it: the nearest that is within the
 * tolerances, the earlier of two as near, or the position itself if there is none.
 */
export function adjustSeekPositionUs(
  positionUs: number,
  { toleranceBeforeMs, toleranceAfterMs }: SeekParameters,
  keyframeTimesUs: readonly number[],
): number {
  const distance = (timeUs: number): number => Math.abs(timeUs - positionUs);
  const [nearestUs] = keyframeTimesUs
    // A keyframe before zero is pre-roll, and what it starts is first shown at zero.
    .map((timeUs) => Math.max(0, timeUs))
    .filter((timeUs) => distance(timeUs) <= msToUs(timeUs < positionUs ? toleranceBeforeMs : toleranceAfterMs))
    .sort((a, b) => distance(a) - distance(b) || a - b);
  return nearestUs ?? positionUs;
}
