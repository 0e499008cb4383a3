import type { RendererHost } from '../renderer/renderer';

/** Enough to start on: a busy machine may not run the engine again for a few hundred milliseconds. */
const READY_US = 400_000;
/** The queue is topped up by this much at a time, so that the engine wakes seldom and sends large messages. */
const REFILL_US = 500_000;
/** How far a queue that is kept shallow is filled beyond being ready. */
const SHALLOW_REFILL_US = 100_000;

/** Says when to fill a sink's queue, and how far. All durations are real time. */
export class FillPolicy {
  readonly #depthUs: number;
  readonly #host: RendererHost;
  #isFilling: boolean = true;
  #shallow: { readonly untilMs: number; readonly cancel: () => void } | undefined;

  constructor(depthUs: number, host: RendererHost) {
    this.#depthUs = depthUs;
    this.#host = host;
  }

  get isFilling(): boolean {
    return this.#isFilling;
  }

  /** How much sound it takes to be ready, while there are samples to make it from. */
  get readyUs(): number {
    return Math.min(READY_US, this.#depthUs);
  }

  /** Filling starts when no more than this is queued. */
  get lowUs(): number {
    return this.#isShallow ? this.readyUs : this.#depthUs;
  }

  /** Filling stops when more than this is queued. */
  get highUs(): number {
    return this.lowUs + (this.#isShallow ? SHALLOW_REFILL_US : REFILL_US);
  }

  /** Takes note of how much is queued. Returns whether to add to it. */
  update(aheadUs: number): boolean {
    return (this.#isFilling = aheadUs <= (this.#isFilling ? this.highUs : this.lowUs));
  }

  /** Asks for no more than it takes to be ready, for a while. */
  keepShallow(durationMs: number): void {
    this.deepen();
    const { clock } = this.#host;
    const cancel = clock.schedule(durationMs, () => {
      this.#shallow = undefined;
      this.#host.wake();
    });
    this.#shallow = { untilMs: clock.nowMs() + durationMs, cancel };
  }

  /** Asks for the whole depth from now on. */
  deepen(): void {
    if (!this.#shallow) return;
    this.#shallow.cancel();
    this.#shallow = undefined;
  }

  /** Says that the queue has been emptied. */
  reset(): void {
    this.deepen();
    this.#isFilling = true;
  }

  /** It goes by the time too, as a hidden page holds timers back. */
  get #isShallow(): boolean {
    return this.#shallow !== undefined && this.#host.clock.nowMs() < this.#shallow.untilMs;
  }
}
