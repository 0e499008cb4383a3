export type { VastAdsLoaderOptions, VastOptions } from './options';
export { VastAdsLoader } from './vast-ads-loader';
