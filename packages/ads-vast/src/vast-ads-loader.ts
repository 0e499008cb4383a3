import { PlaybackError } from '@exoweb/common';
import type { AdsHost, AdsLoader, AdsSession } from '@exoweb/exoplayer/ads';
import type { VastAdsLoaderOptions } from './options';

/** Plays the linear ads of the VAST or VMAP document at an item's `ads.tagUri`. Its code loads with the first such item. */
export class VastAdsLoader implements AdsLoader {
  readonly #options: VastAdsLoaderOptions;

  constructor(options: VastAdsLoaderOptions = {}) {
    this.#options = options;
  }

  async createSession(host: AdsHost): Promise<AdsSession> {
    const { VastSession } = await import('./vast-session').catch((cause: unknown) => {
      throw new PlaybackError('module-load-failed', 'cannot load the code for VAST; check the connection', { cause });
    });
    return new VastSession(host, this.#options);
  }
}
