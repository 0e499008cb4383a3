import { PlaylistTimeline } from '../timeline/playlist-timeline';
import type { PlayerState } from './player-state';
import { defaultPlayerSettings } from './settings';

/** The state of a new player: idle, empty and supporting nothing. Spread it to build others. */
export const initialPlayerState: PlayerState = {
  ...defaultPlayerSettings,
  supportedCommands: new Set(),
  playbackState: 'idle',
  playWhenReady: false,
  playWhenReadyReason: 'user-request',
  playbackSuppressionReason: undefined,
  isLoading: false,
  error: undefined,
  timeline: new PlaylistTimeline(),
  currentMediaItemIndex: 0,
  currentPeriodIndex: undefined,
  positionMs: 0,
  bufferedPositionMs: 0,
  bufferedAfterItemMs: 0,
  discontinuity: undefined,
  tracks: { groups: [] },
  embeddedMetadata: {},
  videoSize: undefined,
  videoFormat: undefined,
  audioFormat: undefined,
  liveSpeedFactor: 1,
  firstFrameCount: 0,
  cues: [],
  seekBackIncrementMs: 5000,
  seekForwardIncrementMs: 15_000,
  maxSeekToPreviousPositionMs: 3000,
};
