/** One end of an ordered structured-clone channel: a MessagePort, a Worker, or a worker's own global scope. */
export interface MessageEndpoint {
  postMessage(message: unknown, transfer: Transferable[]): void;
  addEventListener(type: 'message' | 'messageerror', listener: (event: object) => void): void;
  removeEventListener(type: 'message' | 'messageerror', listener: (event: object) => void): void;
  start?(): void;
  close?(): void;
}

/** An endpoint in use. */
export interface Link<Outgoing> {
  /** Throws if the message cannot be cloned. */
  post(message: Outgoing, transfer?: readonly Transferable[]): void;
  /** Stops listening, and closes the endpoint if it can be closed. */
  close(): void;
}

/** Starts listening to an endpoint. Messages without the `exoweb` tag are someone else's, and are left alone. */
export function openLink<Incoming, Outgoing>(
  endpoint: MessageEndpoint,
  onMessage: (message: Incoming) => void,
  onUnreadableMessage: () => void,
): Link<Outgoing> {
  const listener = ({ data }: { readonly data?: unknown }): void => {
    if (typeof data === 'object' && data !== null && 'exoweb' in data) onMessage(data as Incoming);
  };
  endpoint.addEventListener('message', listener);
  endpoint.addEventListener('messageerror', onUnreadableMessage);
  endpoint.start?.();
  return {
    post: (message: Outgoing, transfer: readonly Transferable[] = []): void => {
      endpoint.postMessage(message, [...transfer]);
    },
    close: (): void => {
      endpoint.removeEventListener('message', listener);
      endpoint.removeEventListener('messageerror', onUnreadableMessage);
      endpoint.close?.();
    },
  };
}
