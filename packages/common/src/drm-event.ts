import type { MediaItem } from './media-item';
import type { PlaybackError } from './playback-error';

/** A step in getting the keys of an item, which need not be the current one. */
export interface DrmEvent {
  /** Keys that the item holds are loaded without being requested. */
  readonly type: 'keys-requested' | 'keys-loaded' | 'keys-failed';
  /** Each is 32 lower-case hex digits. */
  readonly keyIds: readonly string[];
  readonly mediaItem: MediaItem;
  /** Why they failed. It stops playback only if that reaches a sample which needs one of them. */
  readonly error?: PlaybackError;
}
