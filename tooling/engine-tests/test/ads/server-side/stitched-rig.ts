import { ProgressiveMediaSource } from '@exoweb/exoplayer';
import { ServerSideAdInsertionMediaSource } from '@exoweb/exoplayer/ads';
import { DashMediaSource } from '@exoweb/source-dash';
import { HlsMediaSource } from '@exoweb/source-hls';
import { HlsRig } from '../../hls/hls-rig';

export const adBreak = (id, startMs, ...ads) => ({
  id,
  startMs,
  ads: ads.map((ad) => (typeof ad === 'number' ? { durationMs: ad } : ad)),
});

/** Notes what a player plays: "content 1500" from a content position, or a break's id and the index of its ad. */
export function recordParts(player) {
  const parts = [];
  const note = () => {
    if (!player.isPlaying) return;
    const part = player.isPlayingAd ? `${player.currentAdGroup.id}${player.currentAdIndexInAdGroup}` : 'content';
    if (parts.at(-1) !== part) parts.push(part);
  };
  player.on('events', note);
  return parts;
}

/** The engine on real media. Without `stitching`, the stream plays as it is. */
export function play(uri, stitching, options) {
  const events = [];
  const sources = [];
  function Source(sourceOptions) {
    const { uri } = sourceOptions.mediaItem;
    const Plain = uri.endsWith('.m3u8')
      ? HlsMediaSource
      : uri.endsWith('.mpd')
        ? DashMediaSource
        : ProgressiveMediaSource;
    const source = new Plain(sourceOptions);
    const onAdEvent = (event) => events.push(event);
    sources.push(stitching ? new ServerSideAdInsertionMediaSource({ source, onAdEvent, ...stitching }) : source);
    return sources.at(-1);
  }
  const rig = new HlsRig(uri, { ...options, Source });
  const jumps = [];
  rig.player.on('positionDiscontinuity', ({ reason }) => reason !== 'auto-transition' && jumps.push(reason));
  return Object.assign(rig, {
    events,
    jumps,
    parts: recordParts(rig.player),
    setBreaks: (...breaks) => sources[0].setBreaks(breaks),
    told: () => events.filter(({ type }) => type !== 'progress').map((e) => `${e.type} ${e.groupId}${e.indexInGroup}`),
    playUntilAd: (id, positionMs = 0) =>
      rig.playUntil(() => rig.player.currentAdGroup?.id === id).then(() => rig.runUntil({ positionMs })),
  });
}
