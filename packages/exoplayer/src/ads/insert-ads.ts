import { DefaultRetryPolicy, type RetryPolicy } from '@exoweb/datasource';
import type { StreamingOptions } from '../source/chunk/services';
import type { MediaSource, MediaSourceFactory } from '../source/media-source';
import { AdInserter } from './ad-inserter';
import type { AdTimeouts } from './ad-timeouts';
import type { AdsLoader } from './ads-loader';
import { limitCredentials } from './limit-credentials';

/** The options of a factory that differ for ads. */
interface FactoryOptions extends Pick<StreamingOptions, 'dataSource' | 'retryPolicy' | 'cmcd'> {
  readonly adTimeouts?: AdTimeouts;
}

/** Puts ads in a source. Their media is played as `options` say, but is trusted less and given up on sooner. */
export function insertAds<Options extends FactoryOptions>(
  source: MediaSource,
  adsLoader: AdsLoader,
  isUnderWay: boolean,
  options: Options,
  createFactory: (options: Options) => MediaSourceFactory,
): AdInserter {
  const { dataSource, retryPolicy = new DefaultRetryPolicy(), adTimeouts: timeouts } = options;
  const adMediaSourceFactory = createFactory({
    ...options,
    dataSource: dataSource && limitCredentials(dataSource, source.mediaItem.uri),
    retryPolicy: retryOnce(retryPolicy),
    // Its ids name the viewer's session and the content.
    cmcd: undefined,
  });
  return new AdInserter({ source, adsLoader, adMediaSourceFactory, timeouts }, isUnderWay);
}

function retryOnce(policy: RetryPolicy): RetryPolicy {
  return {
    getRetryDelayMs: (failure): number | undefined =>
      failure.errorCount === 1 && !failure.retryAfterMs ? policy.getRetryDelayMs(failure) : undefined,
  };
}
