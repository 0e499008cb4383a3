// Rules that hold whenever a player fires events. A listener cannot fail a test, so each notes what it finds.
import { isDeepStrictEqual } from 'node:util';
import type { Player, PlayerEvents } from '@exoweb/common';
import { idsOf, shuffledIdsOf } from '../remote-rig';
import type { MediaLibrary } from './media';
import { neighbour } from './playlist-model';

type Name = keyof PlayerEvents;
type Report = (problem: string) => void;

const windowsOf = (player: Player) => idsOf(player).map((_, index) => player.currentTimeline.getWindow(index));

/** The events in their documented order, each with the value whose change it tells of. */
const watched: { [Key in Name]?: (player: Player) => unknown } = {
  timeline: (player) => [windowsOf(player), shuffledIdsOf(player)],
  positionDiscontinuity: () => undefined,
  mediaItemTransition: (player) => player.currentMediaItem?.id,
  error: (player) => player.error,
  tracks: (player) => player.currentTracks,
  mediaMetadata: (player) => player.mediaMetadata,
  isLoading: (player) => player.isLoading,
  playbackState: (player) => player.playbackState,
  playWhenReady: (player) => player.playWhenReady,
  playbackSuppressionReason: (player) => player.playbackSuppressionReason,
  isPlaying: (player) => player.isPlaying,
  repeatMode: (player) => player.repeatMode,
  shuffleModeEnabled: (player) => player.shuffleModeEnabled,
  playlistMetadata: (player) => player.playlistMetadata,
  pauseAtEndOfMediaItems: (player) => player.pauseAtEndOfMediaItems,
  scrubbingModeEnabled: (player) => player.scrubbingModeEnabled,
  availableCommands: (player) => player.availableCommands,
};
const names = Object.keys(watched) as Name[];

function matchesGetters(player: Player, name: Name, event: never) {
  const { timeline, newPosition, mediaItem, playWhenReady } = (event ?? {}) as Record<string, never>;
  if (name === 'timeline') return timeline === player.currentTimeline;
  if (name === 'mediaItemTransition') return mediaItem === player.currentMediaItem;
  if (name === 'playWhenReady') return playWhenReady === player.playWhenReady;
  if (name !== 'positionDiscontinuity') return isDeepStrictEqual(event, watched[name]!(player));
  const at = newPosition as unknown as PlayerEvents['positionDiscontinuity']['newPosition'];
  return at.mediaItemIndex === player.currentMediaItemIndex && at.mediaItem === player.currentMediaItem;
}

/** Each event matches the getters and comes in order. Returns a check that each change so far has had its event. */
export function watchEvents(player: Player, report: Report) {
  const heard = new Map(names.map((name) => [name, watched[name]!(player)]));
  let batch: Name[] = [];
  for (const name of names) {
    player.on(name, (event) => {
      if (!matchesGetters(player, name, event as never)) report(`${name} does not match the getters`);
      if (names.indexOf(batch.at(-1)!) >= names.indexOf(name)) report(`${name} came after ${batch.at(-1)}`);
      const mayRepeat = ['timeline', 'positionDiscontinuity', 'mediaItemTransition', 'error'].includes(name);
      const value = watched[name]!(player);
      if (!mayRepeat && isDeepStrictEqual(heard.get(name), value)) report(`${name} fired with no change`);
      heard.set(name, value);
      batch.push(name);
    });
  }
  player.on('positionDiscontinuity', ({ oldPosition, newPosition, reason }) => {
    if (reason === 'internal' && oldPosition.mediaItem?.id !== newPosition.mediaItem?.id)
      report('the item changed for no reason');
    if (oldPosition.mediaItem?.id !== heard.get('mediaItemTransition'))
      report('a jump left an item that was not current');
  });
  player.on('events', (fired) => {
    if (
      !isDeepStrictEqual(
        batch,
        [...fired].filter((name) => name in watched),
      )
    )
      report('the batch names other events');
    if (
      batch.includes('mediaItemTransition') &&
      !batch.includes('positionDiscontinuity') &&
      !batch.includes('timeline')
    )
      report('the item changed with no jump');
    batch = [];
  });
  player.on('warning', ({ message }) => report(`warning: ${message}`));
  return () => {
    for (const name of names) {
      const value = watched[name]!(player);
      // Nothing fires when an error clears.
      if (name === 'error' && value === undefined) continue;
      if (!isDeepStrictEqual(heard.get(name), value)) report(`${name} changed with no event`);
    }
  };
}

/** What an engine does by itself is right: where it goes on to, when it ends, and whose error it raises. */
export function watchPlayback(player: Player, library: MediaLibrary, report: Report) {
  const following = (id: string | undefined) =>
    player.repeatMode === 'one'
      ? id
      : neighbour(player.shuffleModeEnabled ? shuffledIdsOf(player) : idsOf(player), id, 1, player.repeatMode);
  let hasJumped = false;
  let item = player.currentMediaItem?.id;

  player.on('positionDiscontinuity', ({ reason, oldPosition, newPosition }) => {
    hasJumped = reason === 'remove';
    const skippedMs = player.currentPositionMs - newPosition.positionMs;
    if (reason === 'auto-transition' && Math.abs(skippedMs) > 1) report(`a join skipped ${skippedMs} ms`);
    // A pause at the end of an item comes with the step from its last ad to the end of its content.
    const hasEndedAd =
      oldPosition.adGroupIndex !== undefined &&
      !player.isPlayingAd &&
      player.contentPositionMs >= player.contentDurationMs! - 1;
    if (reason === 'auto-transition' && !player.playWhenReady && !hasEndedAd) report('playback moved on while paused');
  });
  player.on('positionDiscontinuity', ({ reason, oldPosition, newPosition }) => {
    const { currentAd } = player;
    if (currentAd && currentAd.state !== 'available') report(`entered an ad that is ${currentAd.state}`);
    const hasLeftAd = oldPosition.adGroupIndex !== undefined;
    if (reason === 'skip' && !hasLeftAd) report('skipped what was not an ad');
    if (reason !== 'auto-transition' || oldPosition.mediaItem !== newPosition.mediaItem || player.repeatMode !== 'off')
      return;
    const backMs = oldPosition.contentPositionMs - newPosition.contentPositionMs;
    if (backMs > 1 && !player.isCurrentMediaItemLive) report(`a join went back ${backMs} ms in the content`);
  });
  player.on('mediaItemTransition', ({ reason, mediaItem }) => {
    const isOwn = reason === 'auto' || reason === 'repeat';
    if (isOwn && mediaItem?.id !== following(item)) report(`${mediaItem?.id} followed ${item}`);
    if (isOwn && (reason === 'repeat') !== (mediaItem?.id === item)) report(`${reason} led to ${mediaItem?.id}`);
    item = mediaItem?.id;
  });
  player.on('playbackState', (state) => {
    if (state !== 'ended' || hasJumped || player.mediaItemCount === 0) return;
    if (player.isPlayingAd) report('ended in an ad');
    if (following(item) !== undefined) report(`ended before ${following(item)}`);
    if (player.currentPositionMs < player.durationMs! - 1) report(`ended at ${player.currentPositionMs} ms`);
  });
  player.on('playWhenReady', ({ reason }) => {
    if (reason === 'end-of-media-item' && !player.pauseAtEndOfMediaItems) report('paused at the end unasked');
  });
  player.on('error', ({ message }) => {
    if (message !== `unexpected: ${item}` || !library.get(item!).spec.failure)
      report(`error while in ${item}: ${message}`);
  });
  player.on('events', () => (hasJumped = false));
}
