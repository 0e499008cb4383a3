import { withAd, withAdGroup } from '@exoweb/common';
import { fakeItem, testPlayer } from '@exoweb/test-utils';

export const SECOND_US = 1_000_000;

/** A break of `count` ads of 2 s. Times are in seconds. */
export function adBreak(id, time, { count = 1, offset, ad, ...group } = {}) {
  return {
    id,
    timeUs: time === 'end' ? time : time * SECOND_US,
    ads: Array.from({ length: count }, () => ({ state: 'available', durationUs: 2 * SECOND_US, ...ad })),
    contentResumeOffsetUs: offset && offset * SECOND_US,
    ...group,
  };
}

/**
 * A player whose first item, of 10 s, has the breaks. `path()` is what it has played, as parts that each end with a
 * discontinuity, and the reason unless that is `auto-transition`: `0-4 mid.0:0-1 (skip) 4-10`.
 */
export function adsRig(groups, { source, after = [], ...options } = {}) {
  const rig = testPlayer([fakeItem('a', 10_000, { ads: [{ groups }], ...source }), ...after], options);
  const { player } = rig;
  const seconds = (ms) => Math.round(ms / 100) / 10;
  const parts = [];
  let from = { name: '', ms: undefined };
  const nameNow = () => {
    const item = player.currentMediaItem?.id ?? 'a';
    if (player.isPlayingAd) return `${player.currentAdGroup.id}.${player.currentAdIndexInAdGroup}:`;
    return item === 'a' ? '' : `${item}:`;
  };
  const part = (toMs) =>
    from.ms === undefined || seconds(toMs) === seconds(from.ms)
      ? []
      : [`${from.name}${seconds(from.ms)}-${seconds(toMs)}`];
  player.on('positionDiscontinuity', ({ reason, oldPosition, newPosition }) => {
    parts.push(...part(oldPosition.positionMs));
    if (reason === 'skip') parts.push('(skip)');
    from = { name: nameNow(), ms: player.isPlaying ? newPosition.positionMs : undefined };
  });
  player.on('isPlaying', (isPlaying) => isPlaying && (from.ms ??= player.currentPositionMs));
  const states = [];
  player.on('playbackState', () => states.push(player.playbackState));
  const updateAds = (change) => rig.sources[0].updateAds(change);
  return {
    ...rig,
    /** Each playback state so far. */
    states,
    path: () => [...parts, ...part(player.currentPositionMs)].join(' '),
    playToEnd: () => rig.playUntil({ state: 'ended' }),
    playToAd: (groupId, positionMs = 0) =>
      rig
        .playUntil(() => player.currentAdGroup?.id === groupId)
        .then(() => rig.runUntil({ state: 'ready', positionMs })),
    setBreak: (group) => updateAds((state) => withAdGroup(state, group)),
    removeBreak: (id) => updateAds(({ groups }) => ({ groups: groups.filter((group) => group.id !== id) })),
    changeAd: (groupId, indexInGroup, changes) =>
      updateAds((state) => withAd(state, { groupId, indexInGroup }, changes)),
    /** The periods made so far, as `content` or `mid.0`. */
    created: () => rig.sources[0].createdPeriodIds.map(nameOf).join(' '),
    /** The reports other than progress. */
    reports: () =>
      rig.sources[0].reports.filter(({ type }) => type !== 'progress').map(({ id, type }) => `${nameOf(id)} ${type}`),
  };
}

function nameOf({ ad }) {
  return ad ? `${ad.groupId}.${ad.indexInGroup}` : 'content';
}
