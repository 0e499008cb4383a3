import type { MediaArrival } from './load-control';

/** Over less time than this, a speed says more about how the bytes were cut than about the link. */
const MIN_SPAN_MS: number = 50;

interface Reading {
  readonly atMs: number;
  readonly bufferedUs: number;
}

/** Measures how the buffer fills during one wait for media, in which the position stands still. */
export class ArrivalMeter {
  #first: Reading | undefined;
  /** Each time that the buffer has grown, from the last that is a whole span ago. */
  readonly #recent: Reading[] = [];
  #bufferedBytes: number | undefined;
  #changedAtMs: number;
  #longestGapMs: number = 0;

  constructor(nowMs: number) {
    this.#changedAtMs = nowMs;
  }

  /** `bufferedBytes` is undefined until the tracks are known. It also shows the loading of what leads up to a seek. */
  update(nowMs: number, bufferedUs: number, bufferedBytes: number | undefined): void {
    this.#longestGapMs = Math.max(this.#longestGapMs, nowMs - this.#changedAtMs);
    if (bufferedBytes !== this.#bufferedBytes) this.#changedAtMs = nowMs;
    this.#bufferedBytes = bufferedBytes;
    const recent = this.#recent;
    if (bufferedUs !== (recent.at(-1)?.bufferedUs ?? 0)) recent.push({ atMs: nowMs, bufferedUs });
    this.#first ??= recent[0];
    while (recent[1] && nowMs - recent[1].atMs >= MIN_SPAN_MS) recent.shift();
  }

  /** What has been measured, once that is enough to tell. */
  read(nowMs: number): MediaArrival | undefined {
    const [from] = this.#recent;
    if (!from || nowMs - from.atMs < MIN_SPAN_MS) return undefined;
    const speedSince = ({ atMs, bufferedUs }: Reading): number =>
      (this.#recent.at(-1)!.bufferedUs - bufferedUs) / 1000 / (nowMs - atMs);
    // A film that opens in black, or a burst from a cache, flatters the whole. One lucky read flatters the latest.
    return { speed: Math.min(speedSince(this.#first!), speedSince(from)), longestGapMs: this.#longestGapMs };
  }
}
