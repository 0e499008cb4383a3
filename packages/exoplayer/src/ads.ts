export type { AdEvent, AdsHost, AdsLoader, AdsSession } from './ads/ads-loader';
