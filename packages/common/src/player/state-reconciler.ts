import type { DrmEvent } from '../drm-event';
import { PlaybackError } from '../playback-error';
import type { TimedMetadata } from '../timed-metadata';
import { commandsNeededFor } from './available-commands';
import { deriveEvents, showState, type ChangeCause, type ShownState } from './derive-events';
import { EventQueue, reportUncaught } from './event-queue';
import type { PlayerEvents } from './events';
import { normalizeRequest } from './normalize-request';
import type { PlayerRequest } from './player-request';
import type { PlayerState } from './player-state';
import { predictPlayerState } from './predict-state';
import { readMs } from './state-queries';
import { validateState } from './validate-state';

/** The methods that a subclass of SimpleBasePlayer supplies. */
export interface PlayerImplementation {
  getState(): PlayerState;
  handleRequest(request: PlayerRequest): void | Promise<void>;
  getPlaceholderState(suggested: PlayerState, request: PlayerRequest): PlayerState;
}

/** Decides which state a SimpleBasePlayer shows, the implementation's or a placeholder, and when listeners hear of it. */
export class StateReconciler {
  readonly #implementation: PlayerImplementation;
  readonly #events: EventQueue = new EventQueue();
  /** Commands given from inside a handler, which wait for it to return. */
  readonly #nestedRequests: PlayerRequest[] = [];
  #shown: ShownState | undefined;
  #pendingCount: number = 0;
  #isHandling: boolean = false;
  #isReleased: boolean = false;

  constructor(implementation: PlayerImplementation) {
    this.#implementation = implementation;
  }

  get shown(): ShownState {
    if (!this.#shown) {
      const state = this.#implementation.getState();
      validateState(state);
      this.#shown = showState(state, undefined);
    }
    return this.#shown;
  }

  readPositionMs(): number {
    const { shown } = this;
    const positionMs = readMs(shown.state.positionMs);
    // A running handler may have moved the position already, and the one from before it is still needed.
    if (!this.#isHandling) shown.lastPositionMs = positionMs;
    return positionMs;
  }

  on(name: keyof PlayerEvents, listener: (event: never) => void): () => void {
    if (typeof listener !== 'function') throw new TypeError(`the listener for ${name} must be a function`);
    if (this.#isReleased) return (): void => undefined;
    // The listener's first events need a state to have changed from.
    this.readPositionMs();
    return this.#events.on(name, listener);
  }

  invalidate(): void {
    if (this.#isHandling || !this.#shown) return;
    this.#refresh({ type: 'invalidated' });
    this.#events.flush();
  }

  /** Fires an event that no change of state stands behind. */
  emit(
    event: readonly ['warning', PlaybackError] | readonly ['timedMetadata', TimedMetadata] | readonly ['drm', DrmEvent],
  ): void {
    this.#events.add([event]);
    if (!this.#isHandling) this.#events.flush();
  }

  submit(request: PlayerRequest): void {
    if (this.#isHandling) {
      this.#nestedRequests.push(request);
      return;
    }
    try {
      this.#run(request);
    } finally {
      for (let next = this.#nestedRequests.shift(); next; next = this.#nestedRequests.shift()) {
        try {
          this.#run(next);
        } catch (thrown) {
          reportUncaught(thrown);
        }
      }
      this.#events.flush();
    }
  }

  #run(unchecked: PlayerRequest): void {
    if (this.#isReleased) return;
    const { state, availableCommands } = this.shown;
    const request = normalizeRequest(unchecked, state);
    if (!request || !commandsNeededFor(request).every((command) => availableCommands.has(command))) return;
    if (request.type === 'release') return this.#release(request);

    this.readPositionMs();
    // A seek is predicted before the handler can move the position, so that `seek` tells where the app asked to go.
    const sought = request.type === 'seek' ? this.#predict(request) : undefined;
    let result: void | Promise<void>;
    try {
      result = this.#handle(request);
    } catch (thrown) {
      this.#refresh({ type: 'settled' });
      throw thrown;
    }
    if (result) this.#await(result);
    if (this.#pendingCount > 0) this.#show(sought ?? this.#predict(request), request);
    else if (sought) this.#showFinishedSeek(sought, request);
    else this.#refresh(request);
  }

  /** Only the place is shown as asked for. Any other guess would fire an event that the getters already contradict. */
  #showFinishedSeek(sought: PlayerState, request: PlayerRequest): void {
    const state = this.#implementation.getState();
    const { timeline, currentMediaItemIndex, currentPeriodIndex, ad, positionMs, discontinuity } = sought;
    const place = { timeline, currentMediaItemIndex, currentPeriodIndex, ad, positionMs };
    this.#show({ ...state, ...place, discontinuity }, request);
    this.#show(state, { type: 'settled' });
  }

  #handle(request: PlayerRequest): void | Promise<void> {
    this.#isHandling = true;
    try {
      return this.#implementation.handleRequest(request);
    } finally {
      this.#isHandling = false;
    }
  }

  #await(result: Promise<void>): void {
    this.#pendingCount++;
    const settle = (warning?: PlaybackError): void => {
      this.#pendingCount--;
      try {
        this.#refresh({ type: 'settled' });
      } catch (thrown) {
        reportUncaught(thrown);
      }
      if (warning) this.emit(['warning', warning]);
      this.#events.flush();
    };
    result.then(
      () => settle(),
      (thrown: unknown) => settle(PlaybackError.from(thrown)),
    );
  }

  #release(request: PlayerRequest): void {
    const state = { ...predictPlayerState(this.shown.state, request), supportedCommands: new Set<never>() };
    this.#isReleased = true;
    this.#events.clear();
    this.#shown = showState(state, this.shown);
    const result = this.#handle(request);
    if (result) result.then(undefined, reportUncaught);
  }

  #predict(request: PlayerRequest): PlayerState {
    return this.#implementation.getPlaceholderState(predictPlayerState(this.shown.state, request), request);
  }

  #refresh(cause: ChangeCause): void {
    if (this.#pendingCount === 0 && !this.#isReleased) this.#show(this.#implementation.getState(), cause);
  }

  #show(state: PlayerState, cause: ChangeCause): void {
    validateState(state);
    const before = this.shown;
    this.#shown = showState(state, before);
    this.#events.add(deriveEvents(before, this.#shown, cause));
  }
}
