export type { VastOptions } from './options';
export { VastAdsLoader, type VastAdsLoaderOptions } from './vast-ads-loader';
