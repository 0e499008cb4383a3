import type { Clock } from '@exoweb/common';

/** The speed of a FakeLink from a time of its clock on. Zero is an outage. */
export interface FakeLinkStep {
  readonly atMs: number;
  readonly bitsPerSecond: number;
}

/** Describes a FakeLink. */
export interface FakeLinkOptions {
  readonly clock: Clock;
  /** A steady speed in bits a second, or steps in order of time. The first step's speed also holds before it. */
  readonly trace: number | readonly FakeLinkStep[];
}

interface Transfer {
  bitsLeft: number;
  readonly finish: () => void;
}

/** Less than this is an error of rounding. */
const NO_BITS: number = 0.01;

/** A network link that its transfers share equally, and whose speed follows a trace. It has no timer while idle. */
export class FakeLink {
  readonly #clock: Clock;
  readonly #transfers: Set<Transfer> = new Set();
  #steps: readonly FakeLinkStep[];
  #stepIndex: number = 0;
  #settledMs: number = 0;
  #cancel: (() => void) | undefined;

  constructor({ clock, trace }: FakeLinkOptions) {
    this.#clock = clock;
    this.#steps = typeof trace === 'number' ? [{ atMs: 0, bitsPerSecond: trace }] : trace;
  }

  /** The speed now. Setting it replaces the rest of the trace. */
  get bitsPerSecond(): number {
    const nowMs = this.#clock.nowMs();
    return (this.#steps.findLast(({ atMs }) => atMs <= nowMs) ?? this.#steps[0]!).bitsPerSecond;
  }

  set bitsPerSecond(bitsPerSecond: number) {
    this.#settle();
    this.#steps = [{ atMs: 0, bitsPerSecond }];
    this.#stepIndex = 0;
    this.#plan();
  }

  /** Resolves when the bytes have crossed, and rejects if the signal aborts first. */
  transfer(byteCount: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = (): void => {
        this.#settle();
        this.#transfers.delete(transfer);
        this.#plan();
        reject(signal.reason as Error);
      };
      const finish = (): void => {
        signal.removeEventListener('abort', abort);
        resolve();
      };
      const transfer: Transfer = { bitsLeft: byteCount * 8, finish };
      signal.addEventListener('abort', abort);
      this.#settle();
      this.#transfers.add(transfer);
      this.#plan();
    });
  }

  /** Moves the bits that have crossed since the last call, in which time the speed has not changed. */
  #settle(): void {
    const nowMs = this.#clock.nowMs();
    const bits = (nowMs - this.#settledMs) * this.#bitsPerMsEach;
    this.#settledMs = nowMs;
    for (const transfer of this.#transfers) {
      transfer.bitsLeft -= bits;
      if (transfer.bitsLeft > NO_BITS) continue;
      this.#transfers.delete(transfer);
      transfer.finish();
    }
    while ((this.#steps[this.#stepIndex + 1]?.atMs ?? Infinity) <= nowMs) this.#stepIndex++;
  }

  get #bitsPerMsEach(): number {
    return this.#steps[this.#stepIndex]!.bitsPerSecond / 1000 / this.#transfers.size;
  }

  #plan(): void {
    this.#cancel?.();
    if (this.#transfers.size === 0) return;
    const bits = Math.max(NO_BITS, Math.min(...[...this.#transfers].map(({ bitsLeft }) => bitsLeft)));
    const untilStepMs = (this.#steps[this.#stepIndex + 1]?.atMs ?? Infinity) - this.#settledMs;
    const delayMs = Math.min(bits / this.#bitsPerMsEach, untilStepMs);
    if (delayMs === Infinity) return;
    // Hours into a run, a shorter delay would be lost in the clock's rounding.
    this.#cancel = this.#clock.schedule(Math.max(delayMs, 1e-6), () => {
      this.#settle();
      this.#plan();
    });
  }
}
