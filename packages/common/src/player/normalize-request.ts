import type { MediaItem } from '../media-item';
import { usToMs } from '../time';
import { checkShuffledIndices } from '../timeline/shuffle-order';
import type { Timeline } from '../timeline/timeline';
import { settingNames } from './available-commands';
import type { PlayerRequest, PlaylistEntry } from './player-request';
import type { PlayerState } from './player-state';
import { defaultPlayerSettings, type PlayerSettings } from './settings';
import { currentAdOf, isHeldByAd, isSameAd, readMs } from './state-queries';

const MIN_RATE = 0.25;
const MAX_DELAY_MS = 3_600_000;
const MAX_RATE = 4;

/**
 * Makes a request fit a state: clamps its values and indices, or returns `undefined` if it has nothing to do. Throws a
 * RangeError or TypeError for an argument that could fit no state.
 */
export function normalizeRequest(request: PlayerRequest, state: PlayerState): PlayerRequest | undefined {
  const count = state.timeline.windowCount;
  switch (request.type) {
    case 'prepare':
      return state.playbackState === 'idle' ? request : undefined;
    case 'stop':
    case 'release':
      return request;
    case 'setPlayWhenReady':
      checkBoolean('playWhenReady', request.playWhenReady);
      return request;
    case 'changeSettings':
      return { ...request, settings: normalizeSettings(request.settings) };
    case 'seek': {
      checkIndex('mediaItemIndex', request.mediaItemIndex);
      const positionMs = normalizePosition('positionMs', request.positionMs);
      if (request.mediaItemIndex >= count) return undefined;
      if (isHeldByAd(state) && request.mediaItemIndex === state.currentMediaItemIndex) return undefined;
      if (!isAtLiveEdge(state, request.mediaItemIndex, positionMs)) return { ...request, positionMs };
      const command = request.command === 'seekToMediaItem' ? request.command : 'seekToDefaultPosition';
      return { ...request, command, positionMs: undefined };
    }
    case 'seekByFrames':
      if (!Number.isSafeInteger(request.count))
        throw new RangeError(`count must be a whole number, not ${request.count}`);
      return request;
    case 'skipAd': {
      const offsetMs = usToMs(currentAdOf(state)?.skipOffsetUs ?? Infinity);
      return isSameAd(request.ad, state.ad) && readMs(state.positionMs) >= offsetMs ? request : undefined;
    }
    case 'reportAdClick':
      return isSameAd(request.ad, state.ad) ? request : undefined;
    case 'setMediaItems': {
      const { type, entries, startIndex } = request;
      checkEntries(entries);
      if (startIndex !== undefined) checkIndex('startIndex', startIndex);
      const startPositionMs = normalizePosition('startPositionMs', request.startPositionMs);
      return (startIndex ?? 0) < entries.length ? { ...request, startPositionMs } : { type, entries };
    }
    case 'addMediaItems':
      checkEntries(request.entries);
      checkIndex('index', request.index);
      return request.entries.length > 0 ? { ...request, index: Math.min(request.index, count) } : undefined;
    case 'moveMediaItems': {
      const { fromIndex } = request;
      const toIndex = clampRange(request, state.timeline);
      checkIndex('newIndex', request.newIndex);
      const newIndex = Math.min(request.newIndex, count - (toIndex - fromIndex));
      return fromIndex < toIndex && fromIndex !== newIndex ? { ...request, toIndex, newIndex } : undefined;
    }
    case 'removeMediaItems': {
      const toIndex = clampRange(request, state.timeline);
      return request.fromIndex < toIndex ? { ...request, toIndex } : undefined;
    }
    case 'replaceMediaItems': {
      const { fromIndex, entries } = request;
      checkEntries(entries);
      const toIndex = clampRange(request, state.timeline);
      if (fromIndex > count) return undefined;
      if (fromIndex === toIndex) return normalizeRequest({ type: 'addMediaItems', index: fromIndex, entries }, state);
      return entries.length > 0 ? { ...request, toIndex } : { type: 'removeMediaItems', fromIndex, toIndex };
    }
    case 'setShuffleOrder':
      checkShuffledIndices(request.indices, count);
      return request;
    case 'updateMediaItems': {
      const { fromIndex, mediaItems } = request;
      mediaItems.forEach(checkMediaItem);
      checkIndex('fromIndex', fromIndex);
      return mediaItems.length > 0 && fromIndex + mediaItems.length <= count ? request : undefined;
    }
  }
}

/** There is nothing to play at the edge yet, and whoever drags a time bar to its end means "go live". */
function isAtLiveEdge({ timeline, supportedCommands }: PlayerState, index: number, positionMs: number = -1): boolean {
  const { live, isDynamic, isSeekable, startUnixTimeMs, durationUs = Infinity } = timeline.getWindow(index);
  const hasEdge = live !== undefined && isDynamic && startUnixTimeMs !== undefined;
  return hasEdge && isSeekable && supportedCommands.has('seekToDefaultPosition') && positionMs >= usToMs(durationUs);
}

function normalizeSettings(settings: Partial<PlayerSettings>): Partial<PlayerSettings> {
  const result = { ...settings };
  for (const name of [
    'playbackParameters',
    'trackSelectionParameters',
    'seekParameters',
    'playlistMetadata',
  ] as const) {
    if (name in settings && (typeof settings[name] !== 'object' || settings[name] === null)) {
      throw new TypeError(`${name} must be an object`);
    }
  }
  for (const name of settingNames) {
    if (name in settings && typeof defaultPlayerSettings[name] === 'boolean') checkBoolean(name, settings[name]);
  }
  if ('repeatMode' in settings && !['off', 'one', 'all'].includes(settings.repeatMode!)) {
    throw new RangeError(`repeatMode must be 'off', 'one' or 'all', not ${settings.repeatMode}`);
  }
  if ('volume' in settings) result.volume = clamp('volume', settings.volume, 0, 1);
  if ('subtitleDelayMs' in settings) {
    result.subtitleDelayMs = clamp('subtitleDelayMs', settings.subtitleDelayMs, -MAX_DELAY_MS, MAX_DELAY_MS);
  }
  if (settings.playbackParameters) {
    result.playbackParameters = {
      speed: clamp('speed', settings.playbackParameters.speed, MIN_RATE, MAX_RATE),
      pitch: clamp('pitch', settings.playbackParameters.pitch, MIN_RATE, MAX_RATE),
    };
  }
  if (settings.seekParameters) {
    const { toleranceBeforeMs, toleranceAfterMs } = settings.seekParameters;
    if (!(toleranceBeforeMs >= 0 && toleranceAfterMs >= 0)) {
      throw new RangeError(`seek tolerances must be zero or more, not ${toleranceBeforeMs} and ${toleranceAfterMs}`);
    }
  }
  return result;
}

function clamp(name: string, value: number | undefined, min: number, max: number): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${typeof value}`);
  if (Number.isNaN(value)) throw new RangeError(`${name} must not be NaN`);
  return Math.min(Math.max(value, min), max);
}

function normalizePosition(name: string, positionMs: number | undefined): number | undefined {
  if (positionMs === Infinity || positionMs === -Infinity) throw new RangeError(`${name} must be finite`);
  return positionMs === undefined ? undefined : clamp(name, positionMs, 0, Infinity);
}

/** Returns the end of the range, cut to the playlist. */
function clampRange({ fromIndex, toIndex }: { fromIndex: number; toIndex: number }, timeline: Timeline): number {
  checkIndex('fromIndex', fromIndex);
  checkIndex('toIndex', toIndex);
  if (toIndex < fromIndex) throw new RangeError(`toIndex ${toIndex} is before fromIndex ${fromIndex}`);
  return Math.min(toIndex, timeline.windowCount);
}

function checkIndex(name: string, index: number): void {
  if (!(index >= 0 && (Number.isInteger(index) || index === Infinity))) {
    throw new RangeError(`${name} must be a whole number from 0 up, not ${index}`);
  }
}

function checkBoolean(name: string, value: unknown): void {
  if (typeof value !== 'boolean') throw new TypeError(`${name} must be true or false, not ${typeof value}`);
}

function checkEntries(entries: readonly PlaylistEntry[]): void {
  for (const entry of entries) checkMediaItem(entry?.mediaItem);
}

function checkMediaItem(mediaItem: MediaItem | undefined): void {
  if (typeof mediaItem?.uri !== 'string') {
    throw new TypeError("a media item must be an object with a string uri, such as { uri: 'film.mp4' }");
  }
  if (mediaItem.ads && typeof mediaItem.ads.tagUri !== 'string') {
    throw new TypeError("ads must be an object with a string tagUri, such as { tagUri: 'vmap.xml' }");
  }
  for (const [name, value] of Object.entries<number | undefined>({ ...mediaItem.live })) {
    if (value !== undefined && !(value >= 0)) throw new RangeError(`live.${name} must be zero or more, not ${value}`);
  }
  const { startMs = 0, endMs = Infinity } = mediaItem.clip ?? {};
  if (!(startMs >= 0 && startMs < Infinity && endMs > startMs)) {
    throw new RangeError(`a clip must start at 0 or later and end after that, not run from ${startMs} to ${endMs} ms`);
  }
}
