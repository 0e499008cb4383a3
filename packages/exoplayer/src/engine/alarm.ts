import type { Clock } from '@exoweb/common';

/** Runs a task once, at the earliest of the times asked for since it last ran. */
export class Alarm {
  readonly #clock: Clock;
  readonly #task: () => void;
  #pending: { readonly dueMs: number; readonly cancel: () => void } | undefined;

  constructor(clock: Clock, task: () => void) {
    this.#clock = clock;
    this.#task = task;
  }

  set(delayMs: number): void {
    // A wake-up must not wait for a timer that is due but has not fired: hidden tabs hold timers back.
    const dueMs = delayMs > 0 ? this.#clock.nowMs() + delayMs : -Infinity;
    if (this.#pending && this.#pending.dueMs <= dueMs) return;
    this.cancel();
    const cancel = this.#clock.schedule(delayMs, () => {
      this.#pending = undefined;
      this.#task();
    });
    this.#pending = { dueMs, cancel };
  }

  cancel(): void {
    this.#pending?.cancel();
    this.#pending = undefined;
  }
}
