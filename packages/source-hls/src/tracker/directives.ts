import type { MediaPlaylist } from '../playlist/media-playlist';
import { meanDurationOf, nextSequenceOf } from './playlist-facts';

/** What a request asks of a server that takes delivery directives. */
export interface Directives {
  /** The reply is to wait until it has this segment, or this part of it. */
  readonly until?: { readonly mediaSequence: number; readonly part: number | undefined };
  readonly skip?: 'YES' | 'v2';
}

/** The segment or part that follows a playlist's last, if the server will wait for it. */
export function findNext(playlist: MediaPlaylist): Directives['until'] {
  if (!playlist.serverControl.canBlockReload) return undefined;
  const part = playlist.partTargetUs ? (playlist.openSegment?.parts.length ?? 0) : undefined;
  return { mediaSequence: nextSequenceOf(playlist), part };
}

/** The latest part that must exist by now, if a cache has held a low-latency playlist for `ageMs`. */
export function findCurrent(playlist: MediaPlaylist, ageMs: number): Directives['until'] {
  const next = findNext(playlist);
  const { partTargetUs } = playlist;
  if (!next || !partTargetUs || playlist.isEnded || ageMs * 1000 < 2 * partTargetUs) return undefined;
  const segmentUs = meanDurationOf(playlist);
  const aheadUs = (next.part! - 1) * partTargetUs + ageMs * 1000;
  const part = Math.floor((aheadUs % segmentUs) / partTargetUs);
  return { mediaSequence: next.mediaSequence + Math.floor(aheadUs / segmentUs), part };
}

/** How far `reporter` says that the playlist at `uri` has got. Asking for that gets past a cache's older copy. */
export function findReported(reporter: MediaPlaylist, uri: string): Directives['until'] {
  if (!reporter.serverControl.canBlockReload || reporter.isEnded) return undefined;
  const pathOf = (whole: string): string => whole.split('?', 1)[0]!;
  const { renditionReports } = reporter;
  const alike = renditionReports.filter((report) => pathOf(report.uri) === pathOf(uri));
  const report = alike.length === 1 ? alike[0] : alike.find((candidate) => candidate.uri === uri);
  return report && { mediaSequence: report.lastMediaSequence, part: report.lastPart };
}

/** What may be left out of the next copy of a playlist that is `ageMs` old. */
export function findSkip({ serverControl }: MediaPlaylist, ageMs: number): Directives['skip'] {
  if (ageMs * 1000 >= (serverControl.canSkipUntilUs ?? 0) / 2) return undefined;
  return serverControl.canSkipDateRanges ? 'v2' : 'YES';
}

/** Adds directives in the order that caches expect. The rest of the query stays byte for byte, as it may be signed. */
export function addDirectives(uri: string, { until, skip }: Directives): string {
  const added = Object.entries({ msn: until?.mediaSequence, part: until?.part, skip })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `_HLS_${name}=${value}`);
  if (added.length === 0 || !/^https?:/i.test(uri)) return uri;
  const [, path, query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(uri)!;
  const kept = query.split('&').filter((field) => field && !/^_HLS_(msn|part|skip)=/.test(field));
  return `${path}?${[...kept, ...added].join('&')}`;
}
