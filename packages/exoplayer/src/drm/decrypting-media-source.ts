import type { DataSource, RetryPolicy } from '@exoweb/datasource';
import { WrappingMediaSource, type WrappingMediaSourceOptions } from '../source/composite/wrapping-media-source';
import { loadCode } from '../source/format-hint';
import type { MediaPeriod } from '../source/media-period';
import type { MediaPeriodId } from '../source/media-source';
import { DecryptingMediaPeriod } from './decrypting-media-period';
import type { DrmSessionManager } from './drm-session-manager';
import type { createDecryptors, PeriodDecryptorFactory } from './period-decryptor';

/** What a DecryptingMediaSource decrypts, and where its keys come from. */
export interface DecryptingMediaSourceOptions extends WrappingMediaSourceOptions {
  /** By default, ClearKey: the keys in the item's `drm`, and those of a licence server. */
  readonly drmSessionManager?: DrmSessionManager;
  /** For the default manager's requests. */
  readonly dataSource?: DataSource;
  readonly retryPolicy?: RetryPolicy;
}

let code: Promise<typeof createDecryptors> | undefined;

/** A fetch that has failed is tried afresh. */
function load(): Promise<typeof createDecryptors> {
  return (code ??= import('./period-decryptor').then(
    (module) => module.createDecryptors,
    (cause: unknown) => {
      code = undefined;
      throw cause;
    },
  ));
}

/**
 * Fetches the code that decrypts, which is otherwise fetched when media is first seen to be encrypted. A test on a
 * FakeClock awaits this first, as that clock does not wait for an import.
 */
export async function preloadDrmCode(): Promise<void> {
  await load();
}

/** Gives the samples of another source in the clear. Formats that it can decrypt lose their `protection`. */
export class DecryptingMediaSource extends WrappingMediaSource {
  readonly #options: DecryptingMediaSourceOptions;
  #loadDecryptors: (() => Promise<PeriodDecryptorFactory>) | undefined;

  constructor(options: DecryptingMediaSourceOptions) {
    super(options);
    this.#options = options;
  }

  override createPeriod(id: MediaPeriodId): MediaPeriod {
    // The item's keys and licence server are not for its ads.
    if (id.ad) return super.createPeriod(id);
    return new DecryptingMediaPeriod(super.createPeriod(id), this.#loadDecryptors!);
  }

  override releasePeriod(period: MediaPeriod): void {
    if (!(period instanceof DecryptingMediaPeriod)) return super.releasePeriod(period);
    period.release();
    super.releasePeriod(period.child);
  }

  protected override onPrepare(signal: AbortSignal): void {
    const { context, mediaItem } = this;
    let decryptors: PeriodDecryptorFactory | undefined;
    this.#loadDecryptors = async (): Promise<PeriodDecryptorFactory> => {
      const create = await loadCode({ name: 'decryption', load }, mediaItem);
      signal.throwIfAborted();
      return (decryptors ??= create(this.#options, this, context, signal));
    };
    // A failure shows when the code is needed.
    if (mediaItem.drm) load().catch(() => undefined);
    super.onPrepare(signal);
  }
}
