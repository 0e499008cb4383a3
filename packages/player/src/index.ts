export { PlaybackError, SeekParameters } from '@exoweb/common';
export type { MediaItem, PlaybackErrorCode, PlaybackState, Player, PlayerEvents } from '@exoweb/common';
export type { MessageTiming, PlayerMessage } from '@exoweb/exoplayer';
export { createPlayer } from './create-player';
export type { DefaultParts } from './engine/default-parts';
export type { EngineSetup } from './engine/start-engine';
export type { BrowserPlayer, VideoFrameInfo } from './page/browser-player';
export type { PlayerOptions } from './page/options';
export type { PlayerCounters } from './protocol';
