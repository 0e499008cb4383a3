const KEPT_COUNT: number = 7;
/** A reply is taken for a cache's if it is quicker than this, and than a quarter of the usual. */
const CACHE_MS: number = 10;
/** So many such replies in a row are more likely a nearer server's. */
const MAX_CACHED_RUN: number = 16;

/** How long requests wait for their replies, and which replies never crossed the network. */
export class ReplyTimes {
  /** The lower median of the last few, once there is one. */
  medianMs: number | undefined;
  #timesMs: number[] = [];
  #cachedRun: number = 0;

  /** Notes a reply, and says where it seems to be from. */
  add(waitMs: number): 'network' | 'cached' {
    const isQuick = waitMs < Math.min(CACHE_MS, (this.medianMs ?? 0) / 4) && this.medianMs! >= CACHE_MS;
    this.#cachedRun = isQuick ? this.#cachedRun + 1 : 0;
    if (isQuick && this.#cachedRun <= MAX_CACHED_RUN) return 'cached';
    this.#timesMs = [...this.#timesMs.slice(1 - KEPT_COUNT), waitMs];
    this.medianMs = [...this.#timesMs].sort((a, b) => a - b)[(this.#timesMs.length - 1) >> 1];
    return 'network';
  }
}
