/** How a frame gets onto a canvas: by `drawImage`, or through an RgbaConverter and `putImageData`. */
export type DrawMethod = 'draw' | 'copy';

/** `drawImage` that takes less than this is not worth bettering. On a GPU it takes far less. */
const CHEAP_MS = 2;
/** Each method is judged by its best of this many frames, as a busy machine only ever adds time. */
const TRIAL_FRAMES = 4;

/**
 * Finds the cheaper method by timing the frames as they are shown. With a GPU, `drawImage` is nearly free and a copy is
 * a read-back. Without one, Chromium's `drawImage` costs about four times a copy. No API tells which it will be.
 */
export class DrawMethodChooser {
  #method: DrawMethod = 'draw';
  #trialCount: number = 0;
  readonly #bestMs: Record<DrawMethod, number> = { draw: Infinity, copy: Infinity };
  #isSettled: boolean = false;

  get method(): DrawMethod {
    return this.#method;
  }

  /** Hears how long a frame took by `method`. */
  record(method: DrawMethod, elapsedMs: number): void {
    if (this.#isSettled || method !== this.#method) return;
    const best = this.#bestMs;
    best[method] = Math.min(best[method], elapsedMs);
    if (++this.#trialCount < TRIAL_FRAMES) return;
    this.#trialCount = 0;
    this.#isSettled = method === 'copy' || best.draw < CHEAP_MS;
    this.#method = !this.#isSettled || best.copy < best.draw ? 'copy' : 'draw';
  }
}
