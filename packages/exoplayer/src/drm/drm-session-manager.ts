import type { Clock, MediaItem, Protection } from '@exoweb/common';

/** What a session is opened for. */
export interface DrmSessionContext {
  readonly mediaItem: MediaItem;
  readonly clock: Clock;
  /** Aborts when the session is over: the item is no longer wanted, or the player has stopped. */
  readonly signal: AbortSignal;
}

/** Gets the keys of one item. A key id is 32 lower-case hex digits, and a key 16 bytes. */
export interface DrmSession {
  /** A key that is at hand, and so need not be requested. */
  getKey?(keyId: string): Uint8Array | undefined;
  /** Whether there is somewhere to request the keys of a track from. */
  canRequestKeys(protection: Protection): boolean;
  /**
   * Requests keys, and resolves to those that it got. It does its own retrying. The player gathers key ids into batches,
   * and remembers the outcome for each until the session is over.
   */
  requestKeys(keyIds: readonly string[], protection: Protection): Promise<ReadonlyMap<string, Uint8Array>>;
}

/** Gets the keys of encrypted media. */
export interface DrmSessionManager {
  /** Called when an item is first seen to be encrypted, once for each preparation. What it throws fails the item. */
  openSession(context: DrmSessionContext): DrmSession;
}
