import type { Ad } from '@exoweb/common';
import type { AssetList } from './asset-list';
import type { Interstitial } from './interstitial';
import { withParameter } from './values';

/** An interstitial in a break. */
export interface Booking {
  /** Later copies of the playlist may add to it. */
  interstitial: Interstitial;
  /** How much of it had gone by when a live stream was joined. */
  readonly missedUs: number;
  /** Absent until its X-ASSET-LIST has loaded or failed. */
  list?: AssetList;
}

/** An asset, cut to the part that is to play. */
export interface PlannedAd {
  readonly booking: Booking;
  readonly ad: Ad;
  /** Where it starts in its interstitial. */
  readonly fromUs: number;
  /** How far it got, if it was skipped or failed while it played. */
  playedUs?: number;
}

/** The ads of an interstitial, or `undefined` while its list is awaited. */
export function planAds(booking: Booking, primaryId: string): PlannedAd[] | undefined {
  const { interstitial, missedUs } = booking;
  const { id, uri, isList, playoutLimitUs = Infinity, forbidsSkip } = interstitial;
  const list: AssetList | undefined = isList ? booking.list : { assets: [{ uri }] };
  if (!list) return undefined;
  const skipAtUs = list.skipOffsetUs ?? interstitial.skipOffsetUs ?? (forbidsSkip ? Infinity : 0);
  const planned: PlannedAd[] = [];
  let endUs = 0;
  for (const asset of list.assets) {
    const startUs = endUs;
    endUs += asset.durationUs ?? Infinity;
    const [fromUs, toUs] = [Math.max(startUs, missedUs), Math.min(endUs, playoutLimitUs)];
    if (fromUs >= toUs) continue;
    // Even an asset that should end before the limit is clipped, as it may be longer than its list says.
    const endMs = playoutLimitUs === Infinity ? undefined : (playoutLimitUs - startUs) / 1000;
    const clip = fromUs > startUs || endMs !== undefined ? { startMs: (fromUs - startUs) / 1000, endMs } : undefined;
    const ad: Ad = {
      state: 'available',
      id,
      mediaItem: { uri: withParameter(asset.uri, '_HLS_primary_id', primaryId), clip },
      durationUs: isList ? toUs - fromUs : undefined,
      skipOffsetUs: skipAtUs < toUs ? Math.max(0, skipAtUs - fromUs) : undefined,
    };
    planned.push({ booking, ad, fromUs });
  }
  return planned;
}
