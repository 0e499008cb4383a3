import type { Player, PlayerRequest, PlayerSettings, PlaylistEntry, SeekCommand } from '@exoweb/common';
import type { ItemLabels, RequestMessage, Restoration } from '../protocol';
import type { TimelineEncoder } from './timeline-encoder';

/** Gives the player the commands that a request stands for. Returns the entries that it put into the playlist. */
export function applyRequest(
  player: Player,
  { request, anchorUid }: RequestMessage,
  windows: TimelineEncoder,
): readonly PlaylistEntry[] {
  /** Where the item that the page saw at `index` is now, unless it has gone. */
  const locate = (index: number): number | undefined =>
    anchorUid === undefined ? undefined : windows.indexOf(anchorUid, index);

  switch (request.type) {
    case 'prepare':
    case 'stop':
    case 'release':
      player[request.type]();
      return [];
    case 'setPlayWhenReady':
      player.setPlayWhenReady(request.playWhenReady);
      return [];
    case 'seekByFrames':
      player.seekByFrames(request.count);
      return [];
    case 'changeSettings':
      applySettings(player, request.settings);
      return [];
    case 'seek': {
      const index = locate(request.mediaItemIndex);
      if (index !== undefined) seek(player, request, index);
      return [];
    }
    case 'setMediaItems': {
      const { entries, startIndex, startPositionMs } = request;
      player.setMediaItems(itemsOf(entries), { startIndex, startPositionMs });
      return entries;
    }
    case 'addMediaItems': {
      const index = anchorUid === undefined ? undefined : (locate(request.index) ?? request.index);
      player.addMediaItems(itemsOf(request.entries), index);
      return request.entries;
    }
    case 'updateMediaItems':
      return relabel(player, request.labels, windows);
    case 'moveMediaItems':
    case 'removeMediaItems':
    case 'replaceMediaItems': {
      const from = locate(request.fromIndex);
      if (from === undefined) return [];
      const shift = from - request.fromIndex;
      const to = request.toIndex + shift;
      if (request.type === 'moveMediaItems') {
        player.moveMediaItems(from, to, Math.max(0, request.newIndex + shift));
        return [];
      }
      // In two steps, as replaceMediaItems could take for an update what the page has shown as a replacement.
      const entries = request.type === 'replaceMediaItems' ? request.entries : [];
      if (entries.length > 0) player.addMediaItems(itemsOf(entries), to);
      player.removeMediaItems(from, to);
      return entries;
    }
  }
}

/** Puts a fresh player where the last one was, short of preparing it. Returns the entries of its playlist. */
export function restore(player: Player, restoration: Restoration): readonly PlaylistEntry[] {
  const { settings, playWhenReady, entries, startIndex, startPositionMs } = restoration;
  applySettings(player, settings);
  player.setPlayWhenReady(playWhenReady);
  if (entries.length > 0) player.setMediaItems(itemsOf(entries), { startIndex, startPositionMs });
  return entries;
}

function applySettings(player: Player, settings: Partial<PlayerSettings>): void {
  const setters: { readonly [Name in keyof PlayerSettings]: (value: PlayerSettings[Name]) => void } = {
    repeatMode: (value) => player.setRepeatMode(value),
    shuffleModeEnabled: (value) => player.setShuffleModeEnabled(value),
    playbackParameters: (value) => player.setPlaybackParameters(value),
    volume: (value) => player.setVolume(value),
    muted: (value) => player.setMuted(value),
    trackSelectionParameters: (value) => player.setTrackSelectionParameters(value),
    seekParameters: (value) => player.setSeekParameters(value),
    playlistMetadata: (value) => player.setPlaylistMetadata(value),
    pauseAtEndOfMediaItems: (value) => player.setPauseAtEndOfMediaItems(value),
    skipSilenceEnabled: (value) => player.setSkipSilenceEnabled(value),
    scrubbingModeEnabled: (value) => player.setScrubbingModeEnabled(value),
  };
  for (const [name, value] of Object.entries(settings)) setters[name as keyof PlayerSettings](value as never);
}

const SEEKS_WITHIN_ITEM: readonly SeekCommand[] = ['seekInCurrentMediaItem', 'seekBack', 'seekForward'];

/** Goes exactly where the page showed if the player allows that, and otherwise gives the app's own command. */
function seek(player: Player, { command, positionMs }: PlayerRequest & { type: 'seek' }, index: number): void {
  const isCurrent = index === player.currentMediaItemIndex;
  const { availableCommands } = player;
  // An item that has turned out to be unseekable must ignore these, where seekToMediaItem would restart it.
  const needsSeekableItem = isCurrent && SEEKS_WITHIN_ITEM.includes(command);
  if (isCurrent && positionMs !== undefined && availableCommands.has('seekInCurrentMediaItem')) {
    player.seekTo(positionMs);
  } else if (!needsSeekableItem && availableCommands.has('seekToMediaItem')) {
    player.seekToMediaItem(index, positionMs);
  } else if (command !== 'seekInCurrentMediaItem' && command !== 'seekToMediaItem') {
    player[command]();
  }
}

function relabel(player: Player, labels: readonly ItemLabels[], windows: TimelineEncoder): readonly PlaylistEntry[] {
  const runs: { readonly from: number; readonly entries: PlaylistEntry[] }[] = [];
  let expected = -1;
  for (const { uid, ...label } of labels) {
    const index = windows.indexOf(uid, expected);
    if (index === undefined) continue;
    if (index !== expected) runs.push({ from: index, entries: [] });
    runs.at(-1)!.entries.push({ uid, mediaItem: { ...player.getMediaItemAt(index), ...label } });
    expected = index + 1;
  }
  for (const { from, entries } of runs) player.replaceMediaItems(from, from + entries.length, itemsOf(entries));
  return runs.flatMap(({ entries }) => entries);
}

function itemsOf(entries: readonly PlaylistEntry[]): PlaylistEntry['mediaItem'][] {
  return entries.map(({ mediaItem }) => mediaItem);
}
