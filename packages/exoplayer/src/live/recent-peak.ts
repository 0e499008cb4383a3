/** The largest value of the last one to two spans of time, in constant space. */
export class RecentPeak {
  readonly #spanMs: number;
  #current: number = -Infinity;
  #previous: number = -Infinity;
  #spanEndMs: number = -Infinity;

  constructor(spanMs: number) {
    this.#spanMs = spanMs;
  }

  /** `-Infinity` while there has been none. */
  get value(): number {
    return Math.max(this.#current, this.#previous);
  }

  add(value: number, nowMs: number): void {
    if (nowMs >= this.#spanEndMs) {
      this.#previous = this.#current;
      this.#current = -Infinity;
      this.#spanEndMs = nowMs + this.#spanMs;
    }
    this.#current = Math.max(this.#current, value);
  }

  clear(): void {
    this.#current = this.#previous = this.#spanEndMs = -Infinity;
  }
}
