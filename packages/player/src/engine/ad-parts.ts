import { VastAdsLoader, type VastOptions } from '@exoweb/ads-vast';
import type { AdsLoader, AdTimeouts } from '@exoweb/exoplayer/ads';

/** How to request and play the ads of an item's `ads.tagUri`. */
export interface AdsOptions extends VastOptions {
  /** How long an ad's media may keep the viewer waiting before it is passed over. 8 s by default. */
  readonly mediaTimeoutMs?: number;
}

/** What a source factory needs to play ads. */
export interface AdParts {
  /** Reads VAST and VMAP. It has the page's `ads` options, and none of its `http` options. */
  readonly adsLoader: AdsLoader;
  readonly adTimeouts: AdTimeouts;
}

/** Playback waits a little longer than the loader does, as the loader can name the server that was slow. */
const MARGIN_MS: number = 1000;

/** Makes the parts for ads. */
export function createAdParts(options: AdsOptions = {}): AdParts {
  const outlast = (limitMs: number | undefined): number | undefined =>
    limitMs === undefined ? undefined : limitMs + MARGIN_MS;
  return {
    adsLoader: new VastAdsLoader(options),
    adTimeouts: {
      breaksMs: outlast(options.requestTimeoutMs),
      adsMs: outlast(options.breakTimeoutMs),
      mediaMs: options.mediaTimeoutMs,
    },
  };
}
