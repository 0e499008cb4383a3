import type { Clock } from '@exoweb/common';

/** Something that playback is waiting for. */
export interface Wait {
  /** Waits that have the same key add up. */
  readonly key: string;
  readonly limitMs: number;
  readonly onExpiry: () => void;
}

interface RunningWait {
  readonly key: string;
  readonly sinceMs: number;
  readonly cancel: () => void;
}

/** Times what each period is holding playback up for. */
export class WaitLimits {
  readonly #clock: Clock;
  readonly #running: Map<object, RunningWait> = new Map();
  readonly #spentMs: Map<string, number> = new Map();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Says what `holder` is waiting for now, if anything. */
  set(holder: object, wait: Wait | undefined): void {
    const running = this.#running.get(holder);
    if (running?.key === wait?.key) return;
    const nowMs = this.#clock.nowMs();
    if (running) {
      running.cancel();
      this.#running.delete(holder);
      this.#spentMs.set(running.key, (this.#spentMs.get(running.key) ?? 0) + nowMs - running.sinceMs);
    }
    if (!wait || wait.limitMs === Infinity) return;
    const cancel = this.#clock.schedule(wait.limitMs - (this.#spentMs.get(wait.key) ?? 0), () => {
      this.#running.delete(holder);
      this.#spentMs.delete(wait.key);
      wait.onExpiry();
    });
    this.#running.set(holder, { key: wait.key, sinceMs: nowMs, cancel });
  }

  clear(): void {
    for (const holder of this.#running.keys()) this.set(holder, undefined);
  }
}
