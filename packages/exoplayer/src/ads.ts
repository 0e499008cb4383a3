export type { AdEvent, AdsHost, AdsLoader, AdsSession } from './ads/ads-loader';
export { decodeXml, parseXml, type XmlElement } from '@exoweb/extractor/xml';
