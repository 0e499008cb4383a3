import type { TimelinePeriod } from '../timeline/timeline';
import { hasPlayedAdGroup, isAdOver, type AdGroup } from './ad-playback-state';

type PeriodWithAds = Pick<TimelinePeriod, 'adPlaybackState' | 'durationUs'>;

/**
 * The break to play before the content at a position in a period: the latest at or before it, unless that has been
 * played. A break that may be sought over counts only at its very time.
 */
export function findAdGroupForPosition(period: PeriodWithAds, positionUs: number): AdGroup | undefined {
  const passed = reachableGroupsOf(period).filter((group) => {
    const timeUs = timeOf(group, period);
    return group.mayBeSoughtOver ? timeUs === positionUs : timeUs <= positionUs;
  });
  const latestUs = passed.length > 0 ? timeOf(passed.at(-1)!, period) : undefined;
  return passed.find((group) => timeOf(group, period) === latestUs && !hasPlayedAdGroup(group));
}

/** The first break after a position in a period that has an ad to play, or whose ads are not known yet. */
export function findAdGroupAfterPosition(period: PeriodWithAds, positionUs: number): AdGroup | undefined {
  return reachableGroupsOf(period).find(
    (group) => timeOf(group, period) > positionUs && findNextAdIndexToPlay(group) !== undefined,
  );
}

/**
 * The index of the ad of a break to play after `lastIndex`, or first. It is 0 for a break whose ads are not known yet. The
 * ads in the content's own stream play each time that playback comes to them.
 */
export function findNextAdIndexToPlay(
  { ads, isServerSideInserted }: AdGroup,
  lastIndex: number = -1,
): number | undefined {
  if (!ads) return lastIndex < 0 ? 0 : undefined;
  const index = ads.findIndex((ad, at) => at > lastIndex && (isServerSideInserted || !isAdOver(ad)));
  return index < 0 ? undefined : index;
}

/** A schedule may have been written for longer content. */
function reachableGroupsOf(period: PeriodWithAds): readonly AdGroup[] {
  return (
    period.adPlaybackState?.groups.filter((group) => timeOf(group, period) <= (period.durationUs ?? Infinity)) ?? []
  );
}

function timeOf({ timeUs }: AdGroup, { durationUs = Infinity }: PeriodWithAds): number {
  return timeUs === 'end' ? durationUs : timeUs;
}
