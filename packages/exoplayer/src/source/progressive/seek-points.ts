import type { SeekMap } from '@exoweb/extractor';
import type { SeekTarget } from './progressive-track';

/** Seek points further apart than this are taken to have keyframes between them that the map does not know. */
const MAX_GOP_US = 12_000_000;
/** Decoding this much is quicker than waiting to see whether a later keyframe comes. */
const SHORT_DECODE_US = 1_000_000;

/** The target of a seek to `timeUs`, with the keyframe to start from if the map seems to know it. */
export function getSeekTarget(seekMap: SeekMap, timeUs: number): SeekTarget {
  if (!seekMap.isSeekable) return { timeUs };
  const { before, after } = seekMap.getSeekPoints(timeUs);
  const isTrusted = timeUs - before.timeUs <= (after ? MAX_GOP_US : SHORT_DECODE_US);
  return { timeUs, keyframeUs: isTrusted ? before.timeUs : undefined };
}

/**
 * The time to load from for a target: that of its keyframe, so that the sound of the whole GOP is there to seek in,
 * unless the pre-roll of that sound would cost the whole of the GOP before.
 */
export function getLoadTimeUs(seekMap: SeekMap, { timeUs, keyframeUs }: SeekTarget): number {
  if (keyframeUs === undefined || keyframeUs > timeUs) return timeUs;
  const loadTimeUs = Math.max(0, keyframeUs);
  const positionFor = (atUs: number): number => seekMap.getSeekPoints(Math.max(0, atUs)).before.position;
  const { before } = seekMap.getSeekPoints(loadTimeUs);
  const isCheap = before.position >= positionFor(timeUs) || before.position > positionFor(loadTimeUs - 1);
  return before.timeUs === keyframeUs && isCheap ? loadTimeUs : timeUs;
}

/**
 * The times of the keyframes around `timeUs`, or none if they are not known. A map that is built by reading ends at
 * `furthestUs`, and its last point says nothing about the keyframes near a time beyond that.
 */
export function getKeyframeTimesUs(seekMap: SeekMap, timeUs: number, furthestUs: number): readonly number[] {
  const { before, after } = seekMap.getSeekPoints(timeUs);
  if (after) return [before.timeUs, after.timeUs];
  return timeUs > furthestUs && before.timeUs <= Math.max(0, furthestUs) ? [] : [before.timeUs];
}

/** The time of the last seek point, at or before `timeUs`, that starts before byte `limit`; or else zero. */
export function findTimeBefore(seekMap: SeekMap, timeUs: number, limit: number): number {
  let [lowUs, highUs] = [0, timeUs + 1];
  while (highUs - lowUs > 1) {
    const middleUs = Math.floor((lowUs + highUs) / 2);
    if (seekMap.getSeekPoints(middleUs).before.position < limit) lowUs = middleUs;
    else highUs = middleUs;
  }
  return Math.max(0, Math.min(lowUs, seekMap.getSeekPoints(lowUs).before.timeUs));
}
