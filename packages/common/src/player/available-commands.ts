import type { PlayerCommand } from './commands';
import type { PlayerRequest } from './player-request';
import type { PlayerState } from './player-state';
import type { PlayerSettings } from './settings';
import { currentAdOf, currentWindowOf, isHeldByAd, navigationMode } from './state-queries';

const settingCommands: { readonly [Name in keyof PlayerSettings]: `set${Capitalize<Name>}` } = {
  repeatMode: 'setRepeatMode',
  shuffleModeEnabled: 'setShuffleModeEnabled',
  playbackParameters: 'setPlaybackParameters',
  volume: 'setVolume',
  muted: 'setMuted',
  trackSelectionParameters: 'setTrackSelectionParameters',
  seekParameters: 'setSeekParameters',
  playlistMetadata: 'setPlaylistMetadata',
  pauseAtEndOfMediaItems: 'setPauseAtEndOfMediaItems',
  skipSilenceEnabled: 'setSkipSilenceEnabled',
  subtitleDelayMs: 'setSubtitleDelayMs',
  scrubbingModeEnabled: 'setScrubbingModeEnabled',
};

/** The settings, in the order that their events fire. */
export const settingNames: readonly (keyof PlayerSettings)[] = Object.keys(settingCommands) as (keyof PlayerSettings)[];

/** Every command: the `supportedCommands` of a player that can do everything. */
export const allPlayerCommands: ReadonlySet<PlayerCommand> = new Set<PlayerCommand>([
  'playPause',
  'prepare',
  'stop',
  'changeMediaItems',
  'seekInCurrentMediaItem',
  'seekToDefaultPosition',
  'seekToMediaItem',
  'seekToPreviousMediaItem',
  'seekToPrevious',
  'seekToNextMediaItem',
  'seekToNext',
  'seekBack',
  'seekForward',
  'seekByFrames',
  'skipAd',
  'reportAdClick',
  ...Object.values(settingCommands),
]);

/** The state's supported commands, less those that make no sense for its current item or ad. */
export function getAvailableCommands(state: PlayerState): ReadonlySet<PlayerCommand> {
  const { timeline, currentMediaItemIndex: index, shuffleModeEnabled: shuffle } = state;
  const window = currentWindowOf(state);
  const mode = navigationMode(state.repeatMode);
  const inContent = state.ad === undefined;
  // Leaving an item is no way around its ad, which is still to be played on coming back.
  const mayGoTo = (other: number | undefined): boolean => other !== undefined && (inContent || other !== index);
  const hasPrevious = window !== undefined && mayGoTo(timeline.getPreviousWindowIndex(index, mode, shuffle));
  const hasNext = window !== undefined && mayGoTo(timeline.getNextWindowIndex(index, mode, shuffle));
  // Apps seek straight after setting an item, before anyone knows whether it is seekable.
  const maySeek = inContent && window !== undefined && (window.isSeekable || window.isPlaceholder);
  const makesSense: Partial<Record<PlayerCommand, boolean>> = {
    seekInCurrentMediaItem: maySeek,
    seekToDefaultPosition: !isHeldByAd(state),
    seekToMediaItem: !isHeldByAd(state) || timeline.windowCount > 1,
    seekBack: maySeek,
    seekForward: maySeek,
    seekByFrames: maySeek,
    seekToPreviousMediaItem: hasPrevious,
    seekToPrevious: hasPrevious || (inContent && window !== undefined && (!window.live || window.isSeekable)),
    seekToNextMediaItem: hasNext,
    seekToNext: hasNext || (inContent && window?.live !== undefined && window.isDynamic),
    skipAd: currentAdOf(state)?.skipOffsetUs !== undefined,
    reportAdClick: !inContent,
  };
  return new Set([...state.supportedCommands].filter((command) => makesSense[command] ?? true));
}

/** The commands that must be available for a request to go ahead. */
export function commandsNeededFor(request: PlayerRequest): readonly PlayerCommand[] {
  switch (request.type) {
    case 'release':
      return [];
    case 'prepare':
    case 'stop':
    case 'seekByFrames':
    case 'skipAd':
    case 'reportAdClick':
      return [request.type];
    case 'setPlayWhenReady':
      return ['playPause'];
    case 'seek':
      return [request.command];
    case 'changeSettings':
      return settingNames.filter((name) => name in request.settings).map((name) => settingCommands[name]);
    default:
      return ['changeMediaItems'];
  }
}
