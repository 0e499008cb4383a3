import { PlaybackError } from '@exoweb/common';
import type { DataSource } from '@exoweb/datasource';
import type { AdsHost, AdsLoader, AdsSession } from '@exoweb/exoplayer/ads';
import type { VastOptions } from './options';

/** VastOptions, and the parts that reach the network. */
export interface VastAdsLoaderOptions extends VastOptions {
  /** Loads documents. By default, one that has `credentials` and none of the app's headers. */
  readonly dataSource?: DataSource;
  /** Requests a tracking URI. By default, a fetch that needs no CORS and outlives the page. */
  readonly sendBeacon?: (uri: string) => void;
}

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
