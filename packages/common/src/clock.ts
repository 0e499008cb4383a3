/** Time and timers. Everything that waits takes a Clock, so that tests can run on a fake one. */
export interface Clock {
  /** Monotonic time in fractional milliseconds, from an arbitrary origin. */
  nowMs(): number;
  /** The device's idea of the time since the Unix epoch. It may be wrong, and may jump. */
  unixTimeMs(): number;
  /** Runs `task` once after `delayMs`, and never before this call returns. Returns a function that cancels it. */
  schedule(delayMs: number, task: () => void): () => void;
}

interface TaskGlobals {
  readonly setImmediate?: (task: () => void) => unknown;
  readonly scheduler?: { postTask?(task: () => void): Promise<unknown> };
}

function scheduleAtOnce(task: () => void): () => void {
  let isCancelled = false;
  const run = (): void => {
    if (!isCancelled) task();
  };
  // Browsers stretch a nested setTimeout(0) to 4 ms, which would add up over the steps of a start or a seek.
  const { scheduler, setImmediate } = globalThis as TaskGlobals;
  if (scheduler?.postTask) void scheduler.postTask(run);
  else if (setImmediate) setImmediate(run);
  else setTimeout(run, 0);
  return (): void => {
    isCancelled = true;
  };
}

/** The longest delay that setTimeout takes; a longer one would fire at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The real clock. */
export const systemClock: Clock = {
  nowMs: (): number => performance.now(),
  unixTimeMs: (): number => Date.now(),
  schedule(delayMs: number, task: () => void): () => void {
    if (delayMs <= 0) return scheduleAtOnce(task);
    // Timers drop the fraction, and a task that runs early would only have to wait again.
    const timer = setTimeout(task, Math.min(Math.ceil(delayMs), MAX_TIMER_MS));
    return (): void => clearTimeout(timer);
  },
};

/** Resolves after `delayMs`, or rejects with the signal's reason as soon as it aborts. */
export function sleep(clock: Clock, delayMs: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const onAbort = (): void => {
      cancel();
      reject(signal.reason as Error);
    };
    const cancel = clock.schedule(delayMs, () => {
      signal.removeEventListener('abort', onAbort);
      resolve();
    });
    signal.addEventListener('abort', onAbort, { once: true });
  });
}
