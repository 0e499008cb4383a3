import { PlaybackError } from '@exoweb/common';
import type { Link } from './endpoint';
import type { ExtensionMessage } from './protocol';

/** Takes a message. For a call, it returns or resolves to the reply, and pushes what to transfer with it. */
export type ExtensionHandler<Payload = unknown> = (payload: Payload, replyTransfer: Transferable[]) => unknown;

/** Carries what Player does not cover, such as surfaces and counters. Messages keep their order with the commands. */
export interface ExtensionChannel {
  /** Sends a message. It is dropped if there is no connection or no handler. Throws if it cannot be cloned. */
  send(name: string, payload?: unknown, transfer?: readonly Transferable[]): void;
  /** Sends a message and waits for the reply. Rejects with a PlaybackError if the handler or the connection fails. */
  call<Reply = unknown>(name: string, payload?: unknown, transfer?: readonly Transferable[]): Promise<Reply>;
  /** Sets the handler of a name, in place of any other. Returns a function that removes it. */
  handle<Payload = unknown>(name: string, handler: ExtensionHandler<Payload>): () => void;
}

interface OpenCall {
  resolve(value: never): void;
  reject(error: PlaybackError): void;
}

/** One side of the extension channel. Its handlers outlast its links. */
export class ExtensionRouter implements ExtensionChannel {
  readonly #handlers: Map<string, ExtensionHandler<never>> = new Map();
  readonly #calls: Map<number, OpenCall> = new Map();
  readonly #onUnansweredFailure: (error: PlaybackError) => void;
  #link: Link<ExtensionMessage> | undefined;
  #closeReason: PlaybackError | undefined;
  #callCount: number = 0;

  /** `onUnansweredFailure` gets what a handler throws when no caller is waiting. */
  constructor(onUnansweredFailure: (error: PlaybackError) => void) {
    this.#onUnansweredFailure = onUnansweredFailure;
  }

  open(link: Link<ExtensionMessage>): void {
    this.#link = link;
  }

  /** Rejects the open calls, and later ones, with `reason`. */
  close(reason: PlaybackError): void {
    this.#link = undefined;
    this.#closeReason = reason;
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }

  send(name: string, payload?: unknown, transfer?: readonly Transferable[]): void {
    this.#link?.post({ exoweb: 'extension', name, payload }, transfer);
  }

  async call<Reply>(name: string, payload?: unknown, transfer?: readonly Transferable[]): Promise<Reply> {
    if (!this.#link) throw PlaybackError.from(this.#closeReason);
    const callId = this.#callCount++;
    try {
      this.#link.post({ exoweb: 'extension', name, payload, callId }, transfer);
    } catch (thrown) {
      throw PlaybackError.from(thrown);
    }
    return new Promise<Reply>((resolve, reject) => this.#calls.set(callId, { resolve, reject }));
  }

  handle<Payload>(name: string, handler: ExtensionHandler<Payload>): () => void {
    this.#handlers.set(name, handler);
    return (): void => {
      if (this.#handlers.get(name) === handler) this.#handlers.delete(name);
    };
  }

  receive(message: ExtensionMessage): void {
    if (message.exoweb === 'extension') {
      void this.#answer(message.name, message.payload, message.callId);
      return;
    }
    const call = this.#calls.get(message.callId);
    this.#calls.delete(message.callId);
    if (message.error) call?.reject(PlaybackError.fromJSON(message.error));
    else call?.resolve(message.value as never);
  }

  async #answer(name: string, payload: unknown, callId: number | undefined): Promise<void> {
    const link = this.#link;
    const handler = this.#handlers.get(name);
    const reply = (message: ExtensionMessage, transfer?: Transferable[]): void => {
      // Call ids mean nothing to the peer of a later link.
      if (link === this.#link) link?.post(message, transfer);
    };
    try {
      if (!handler && callId !== undefined) throw new Error(`the other thread has no handler for "${name}"`);
      const transfer: Transferable[] = [];
      const result = handler?.(payload as never, transfer);
      const value: unknown = result instanceof Promise ? await result : result;
      if (callId !== undefined) reply({ exoweb: 'reply', callId, value }, transfer);
    } catch (thrown) {
      const error = PlaybackError.from(thrown);
      if (callId === undefined) this.#onUnansweredFailure(error);
      else reply({ exoweb: 'reply', callId, error: error.toJSON() });
    }
  }
}
