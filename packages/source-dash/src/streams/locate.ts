import type { DataSpec } from '@exoweb/datasource';
import type { BaseUrl, Representation } from '../mpd/model';
import type { RangedUri } from '../mpd/segment-index';
import { resolveUri } from '../mpd/urls';
import type { PeriodFeed } from '../period-feed';

/** The request for some bytes at one of the places that serve them. */
export function locate(feed: PeriodFeed, base: BaseUrl, { uri, range }: RangedUri): DataSpec {
  return { uri: feed.baseUrls.finish(base, resolveUri(base.url, uri)), ...range };
}

/** Where the initialization segment is. If an indexed file does not say, it is all that comes before the index. */
export function initializationOf({ initialization, indexUri }: Representation): RangedUri | undefined {
  const length = indexUri?.uri === '' ? indexUri.range?.position : undefined;
  return initialization ?? (length ? { uri: '', range: { position: 0, length } } : undefined);
}
