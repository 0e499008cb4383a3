import type { DataSpec } from '@exoweb/datasource';
import type { BaseUrl } from '../mpd/model';
import type { RangedUri } from '../mpd/segment-index';
import { resolveUri } from '../mpd/urls';
import type { PeriodFeed } from '../period-feed';

/** The request for some bytes at one of the places that serve them. */
export function locate(feed: PeriodFeed, base: BaseUrl, { uri, range }: RangedUri): DataSpec {
  return { uri: feed.baseUrls.finish(base, resolveUri(base.url, uri)), ...range };
}
