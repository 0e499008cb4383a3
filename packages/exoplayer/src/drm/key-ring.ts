import { PlaybackError, type DrmEvent, type MediaItem, type Protection } from '@exoweb/common';
import { describeItem } from '../decoder/codec-name';
import { findUnsupportedSystems, toHex } from './describe-protection';
import type { DrmSession, DrmSessionContext } from './drm-session-manager';

/** Far more than any buffer needs, so that a live stream whose keys rotate forgets only those that are long past. */
const MAX_KEYS: number = 4096;
const MAX_BATCH: number = 64;

interface Entry {
  outcome?: Uint8Array | PlaybackError;
  readonly waiting: Set<() => void>;
}

interface Batch {
  readonly protection: Protection;
  readonly entries: Map<string, Entry>;
}

type Report = Omit<DrmEvent, 'mediaItem'>;

/** Keeps the keys of a session, requests each at most once, and puts those wanted in one task into one request. */
export class KeyRing {
  readonly #session: DrmSession;
  readonly #mediaItem: MediaItem;
  readonly #signal: AbortSignal;
  readonly #onEvent: (event: Report) => void;
  readonly #entries: Map<string, Entry> = new Map();
  /** Those not yet sent, by the manifest's licence URI. */
  readonly #batches: Map<string | undefined, Batch> = new Map();

  constructor(session: DrmSession, { mediaItem, signal }: DrmSessionContext, onEvent: (event: Report) => void) {
    this.#session = session;
    this.#mediaItem = mediaItem;
    this.#signal = signal;
    this.#onEvent = onEvent;
  }

  /** Whether the app has said anything of keys. */
  get isConfigured(): boolean {
    return this.#mediaItem.drm !== undefined;
  }

  /** Whether the keys of a track are at hand, or can be asked for. */
  mayHaveKeys(protection: Protection): boolean {
    const { hasKeys = false, defaultKeyId } = protection;
    if (hasKeys || this.#session.canRequestKeys(protection)) return true;
    return defaultKeyId !== undefined && this.#session.getKey?.(toHex(defaultKeyId)) !== undefined;
  }

  /** The key, or why there is none. While it is being fetched this gives `undefined`, and calls `onSettled` later. */
  get(keyId: string, protection: Protection, onSettled?: () => void): Uint8Array | PlaybackError | undefined {
    const entry = this.#entries.get(keyId) ?? this.#add(keyId, protection);
    if (!entry.outcome && onSettled) entry.waiting.add(onSettled);
    return entry.outcome;
  }

  #add(keyId: string, protection: Protection): Entry {
    const entry: Entry = { waiting: new Set() };
    const key = this.#session.getKey?.(keyId);
    if (key || !this.#session.canRequestKeys(protection)) {
      const entries = new Map([[keyId, entry]]);
      const outcome = key ?? this.#explainAbsence(keyId, protection);
      // Listeners may not run inside the player's loop, and have to hear of a failure before it stops the player.
      if (key?.length === 16) entry.outcome = key;
      void Promise.resolve().then(() => this.#settle(entries, () => outcome));
    } else {
      this.#findBatch(protection).entries.set(keyId, entry);
    }
    this.#entries.set(keyId, entry);
    if (this.#entries.size > MAX_KEYS) this.#entries.delete(this.#entries.keys().next().value!);
    return entry;
  }

  #findBatch(protection: Protection): Batch {
    const open = this.#batches.get(protection.licenseUri);
    if (open && open.entries.size < MAX_BATCH) return open;
    const batch: Batch = { protection, entries: new Map() };
    this.#batches.set(protection.licenseUri, batch);
    void Promise.resolve().then(() => this.#request(batch));
    return batch;
  }

  async #request({ protection, entries }: Batch): Promise<void> {
    this.#batches.delete(protection.licenseUri);
    const keyIds = [...entries.keys()];
    this.#report({ type: 'keys-requested', keyIds });
    let outcomeOf: (keyId: string) => Uint8Array | PlaybackError;
    try {
      this.#signal.throwIfAborted();
      const keys = await this.#session.requestKeys(keyIds, protection);
      outcomeOf = (keyId: string): Uint8Array | PlaybackError =>
        keys.get(keyId) ?? this.#createMissingError(keyId, 'the licence does not have it');
    } catch (cause) {
      const { message, uri, httpStatus } = PlaybackError.from(cause);
      const description = `cannot get a licence for key id ${keyIds.join(', ')}: ${message.replace(/^[\w-]+: /, '')}`;
      const error = new PlaybackError('drm-license-failed', description, { uri, httpStatus, cause });
      outcomeOf = (): PlaybackError => error;
    }
    this.#settle(entries, outcomeOf);
  }

  #settle(entries: ReadonlyMap<string, Entry>, outcomeOf: (keyId: string) => Uint8Array | PlaybackError): void {
    const byError = new Map<PlaybackError | undefined, string[]>();
    for (const [keyId, entry] of entries) {
      const outcome = outcomeOf(keyId);
      const isUsable = outcome instanceof PlaybackError || outcome.length === 16;
      entry.outcome = isUsable ? outcome : new PlaybackError('decryption-failed', `key id ${keyId} has no 16-byte key`);
      const error = entry.outcome instanceof PlaybackError ? entry.outcome : undefined;
      byError.set(error, [...(byError.get(error) ?? []), keyId]);
    }
    for (const [error, keyIds] of byError) {
      this.#report(error ? { type: 'keys-failed', keyIds, error } : { type: 'keys-loaded', keyIds });
    }
    for (const { waiting } of entries.values()) {
      for (const onSettled of waiting) onSettled();
      waiting.clear();
    }
  }

  #report(event: Report): void {
    if (!this.#signal.aborted) this.#onEvent(event);
  }

  #explainAbsence(keyId: string, protection: Protection): PlaybackError {
    const names = findUnsupportedSystems(protection).join(' or ');
    if (this.isConfigured || !names) {
      return this.#createMissingError(keyId, "give it in the item's drm.keys, or name a server in drm.licenseUri");
    }
    const description = `${describeItem(this.#mediaItem)} is encrypted (key id ${keyId}) for ${names}, which is not supported`;
    return new PlaybackError('drm-unsupported', description, { uri: this.#mediaItem.uri });
  }

  #createMissingError(keyId: string, detail: string): PlaybackError {
    const description = `${describeItem(this.#mediaItem)} needs the key for key id ${keyId}; ${detail}`;
    return new PlaybackError('drm-key-missing', description, { uri: this.#mediaItem.uri });
  }
}
