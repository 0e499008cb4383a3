import type { Ad } from '@exoweb/common';
import type { Booking } from './plan-ads';

/** An ad as it stands now. */
export type AdOutcome = Ad & { readonly playedUs?: number };

/** How much content an interstitial stands in for, and whether that is less than was meant because it ended early. */
export function findResumeOffset(
  { interstitial, missedUs }: Booking,
  ads: readonly AdOutcome[],
  isLive: boolean,
): { readonly offsetUs: number; readonly isShort: boolean } {
  if (ads.every(({ state, playedUs }) => state === 'error' && !playedUs)) return { offsetUs: 0, isShort: true };
  const { durationUs = 0, resumeOffsetUs, playoutLimitUs = Infinity } = interstitial;
  const sum = (measure: (ad: AdOutcome) => number): number => {
    const totalUs = ads.reduce((soFarUs, ad) => soFarUs + measure(ad), 0);
    return Math.max(0, Math.min(totalUs, playoutLimitUs - missedUs));
  };
  const lengthOf = (ad: Ad): number => ad.durationUs ?? durationUs - missedUs;
  // A live stream has moved on only by what was played. On demand, a skip passes over the content that it replaces too.
  const isCut = ({ state }: Ad): boolean => state === 'error' || (state === 'skipped' && isLive);
  const spentUs = sum((ad) => (isCut(ad) ? (ad.playedUs ?? 0) : lengthOf(ad)));
  const lostUs = sum(lengthOf) - spentUs;
  if (resumeOffsetUs === undefined) return { offsetUs: spentUs, isShort: lostUs > 0 };
  if (!isLive) return { offsetUs: resumeOffsetUs, isShort: false };
  return { offsetUs: Math.max(0, resumeOffsetUs - missedUs - lostUs), isShort: lostUs > 0 };
}
