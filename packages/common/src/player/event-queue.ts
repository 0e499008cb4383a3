import type { PlayerEvents } from './events';

/** An event with its name. */
export type NamedEvent = { [Name in keyof PlayerEvents]: readonly [Name, PlayerEvents[Name]] }[keyof PlayerEvents];

interface Subscription {
  listener: ((event: never) => void) | undefined;
}

/** Shows an exception that has no caller to go to, as the platform shows an uncaught one. */
export function reportUncaught(thrown: unknown): void {
  if (typeof reportError === 'function') reportError(thrown);
  else console.error(thrown);
}

/** Delivers events in the order that they were added, to those who were listening then and still are. */
export class EventQueue {
  readonly #subscriptions: Map<keyof PlayerEvents, Set<Subscription>> = new Map();
  readonly #due: (readonly [Subscription, unknown])[] = [];
  #isFlushing: boolean = false;

  on(name: keyof PlayerEvents, listener: (event: never) => void): () => void {
    const subscriptions = this.#subscriptions.get(name) ?? new Set();
    const subscription: Subscription = { listener };
    this.#subscriptions.set(name, subscriptions.add(subscription));
    return (): void => {
      subscription.listener = undefined;
      subscriptions.delete(subscription);
    };
  }

  /** Queues the events of one change, and the batch event that names them. */
  add(events: readonly NamedEvent[]): void {
    if (events.length === 0) return;
    const batch: NamedEvent = ['events', new Set(events.map(([name]) => name))];
    for (const [name, event] of [...events, batch]) {
      for (const subscription of this.#subscriptions.get(name) ?? []) this.#due.push([subscription, event]);
    }
  }

  /** Delivers what is queued. Called from a listener, it leaves that to the flush under way. */
  flush(): void {
    if (this.#isFlushing) return;
    this.#isFlushing = true;
    for (const [{ listener }, event] of this.#due) {
      try {
        listener?.(event as never);
      } catch (thrown) {
        reportUncaught(thrown);
      }
    }
    this.#due.length = 0;
    this.#isFlushing = false;
  }

  /** Drops every listener, and the events still due. */
  clear(): void {
    this.#subscriptions.clear();
    this.#due.length = 0;
  }
}
