import type { AdsHost, AdsLoader, AdsSession } from './ads-loader';

/** Makes an item's session and calls it, only while the source is prepared, and never again once it has failed. */
export class SessionGuard {
  readonly #loader: AdsLoader;
  readonly #host: AdsHost;
  readonly #onFailure: (thrown: unknown) => void;
  #session: AdsSession | undefined;
  #signal: AbortSignal | undefined;
  #isCreated: boolean = false;
  /** The calls that came while the session was being made. */
  #waiting: ((session: AdsSession) => unknown)[] = [];
  hasFailed: boolean = false;

  constructor(loader: AdsLoader, host: AdsHost, onFailure: (thrown: unknown) => void) {
    this.#loader = loader;
    this.#host = host;
    this.#onFailure = onFailure;
  }

  start(signal: AbortSignal): void {
    this.#signal = signal;
    this.#waiting = [];
    this.call((session) => session.start(signal));
    if (this.#isCreated) return;
    this.#isCreated = true;
    this.attempt(() => {
      const made = this.#loader.createSession(this.#host);
      return 'then' in made ? made.then((session) => this.#adopt(session)) : this.#adopt(made);
    });
  }

  call(use: (session: AdsSession) => unknown): void {
    const session = this.#session;
    if (this.hasFailed || this.#signal?.aborted !== false) return;
    if (session) this.attempt(() => use(session));
    else this.#waiting.push(use);
  }

  /** Runs a step for the session. What it throws or rejects with ends the session. */
  attempt(step: () => unknown): void {
    const signal = this.#session && this.#signal;
    // Work that a stop has aborted rejects through no fault of the session's.
    const fail = (thrown: unknown): void => {
      if (this.hasFailed || (signal?.aborted && thrown === signal.reason)) return;
      this.hasFailed = true;
      this.#onFailure(thrown);
    };
    try {
      const result = step();
      if (result instanceof Promise) result.catch(fail);
    } catch (thrown) {
      fail(thrown);
    }
  }

  #adopt(session: AdsSession): void {
    this.#session = session;
    for (const use of this.#waiting.splice(0)) this.call(use);
  }
}
