import type { Clock } from '@exoweb/common';

/**
 * The position on the renderer timebase. It follows a renderer's clock while there is one, and otherwise runs on from
 * where that left off. It never goes backwards, except by `reset`.
 */
export class PlaybackClock {
  readonly #clock: Clock;
  readonly #readRendererClock: () => number | undefined;
  #positionUs: number = 0;
  /** When `#positionUs` was read, if the clock is running. */
  #readAtMs: number | undefined;
  #speed: number = 1;

  constructor(clock: Clock, readRendererClock: () => number | undefined) {
    this.#clock = clock;
    this.#readRendererClock = readRendererClock;
  }

  get isRunning(): boolean {
    return this.#readAtMs !== undefined;
  }

  read(): number {
    if (this.#readAtMs !== undefined) {
      const nowMs = this.#clock.nowMs();
      const freeRunningUs = this.#positionUs + (nowMs - this.#readAtMs) * 1000 * this.#speed;
      this.#positionUs = Math.max(this.#positionUs, this.#readRendererClock() ?? freeRunningUs);
      this.#readAtMs = nowMs;
    }
    return Math.round(this.#positionUs);
  }

  reset(positionUs: number): void {
    this.#positionUs = positionUs;
    if (this.isRunning) this.#readAtMs = this.#clock.nowMs();
  }

  setSpeed(speed: number): void {
    this.read();
    this.#speed = speed;
  }

  start(): void {
    this.#readAtMs ??= this.#clock.nowMs();
  }

  stop(): void {
    this.read();
    this.#readAtMs = undefined;
  }
}
