import { systemClock, type Clock } from '@exoweb/common';

interface Task {
  readonly dueMs: number;
  readonly run: () => void;
}

/** Limits for `FakeClock.runUntil`. */
export interface RunOptions {
  /** How much fake time may pass before the run fails. Ten minutes by default. */
  readonly timeoutMs?: number;
}

/** More tasks than this at one instant means that something reschedules itself without waiting. */
const MAX_TASKS_AT_ONE_TIME = 20_000;

/**
 * A clock that moves only when told to. Tasks run in order of time, and promises settle between them, so that
 * asynchronous code runs the same way every time.
 */
export class FakeClock implements Clock {
  #nowMs: number = 0;
  readonly #unixOriginMs: number;
  readonly #tasks: Task[] = [];
  #tasksAtThisTime: number = 0;

  constructor({ unixTimeMs = 1_700_000_000_000 }: { readonly unixTimeMs?: number } = {}) {
    this.#unixOriginMs = unixTimeMs;
  }

  /** How many tasks are waiting. None means that whatever uses the clock is asleep. */
  get pendingTaskCount(): number {
    return this.#tasks.length;
  }

  nowMs(): number {
    return this.#nowMs;
  }

  unixTimeMs(): number {
    return this.#unixOriginMs + this.#nowMs;
  }

  schedule(delayMs: number, run: () => void): () => void {
    if (Number.isNaN(delayMs)) throw new RangeError('the delay is NaN');
    const task: Task = { dueMs: this.#nowMs + Math.max(0, delayMs), run };
    this.#tasks.splice(this.#tasks.findLastIndex((other) => other.dueMs <= task.dueMs) + 1, 0, task);
    return (): void => {
      const index = this.#tasks.indexOf(task);
      if (index >= 0) this.#tasks.splice(index, 1);
    };
  }

  /** Moves time on by `durationMs`, running each task at its time. With no argument, runs what is due now. */
  async advance(durationMs: number = 0): Promise<void> {
    const endMs = this.#nowMs + durationMs;
    await settlePromises();
    while (this.#tasks[0] && this.#tasks[0].dueMs <= endMs) await this.#runNext();
    this.#moveTo(endMs);
  }

  /** Runs tasks until `condition` holds. Rejects if it runs out of tasks or of time first. */
  async runUntil(condition: () => boolean, { timeoutMs = 600_000 }: RunOptions = {}): Promise<void> {
    const endMs = this.#nowMs + timeoutMs;
    await settlePromises();
    while (!condition()) {
      const next = this.#tasks[0];
      if (!next) throw new Error(`nothing is left to run, and still not: ${condition.toString()}`);
      if (next.dueMs > endMs) throw new Error(`after ${timeoutMs} ms, still not: ${condition.toString()}`);
      await this.#runNext();
    }
  }

  async #runNext(): Promise<void> {
    const task = this.#tasks.shift()!;
    this.#moveTo(task.dueMs);
    if (++this.#tasksAtThisTime > MAX_TASKS_AT_ONE_TIME) throw new Error('tasks keep running while no time passes');
    task.run();
    await settlePromises();
  }

  #moveTo(timeMs: number): void {
    if (timeMs <= this.#nowMs) return;
    this.#nowMs = timeMs;
    this.#tasksAtThisTime = 0;
  }
}

/** Waits for a real task, by which time every chain of promises has run as far as it can. */
function settlePromises(): Promise<void> {
  return new Promise((resolve) => void systemClock.schedule(0, resolve));
}
