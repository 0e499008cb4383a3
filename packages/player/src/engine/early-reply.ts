import { systemClock } from '@exoweb/common';
import type { EarlyFile } from '../early-file';
import type { EarlyReplyMessage, EarlyRequest, EarlyRequestCommand } from '../protocol';

/** An engine that has not made the request by then has been given something else to play. */
const KEEP_MS: number = 1000;
/** Statuses for which a Response may not be given a body. */
const BODILESS_STATUSES: readonly number[] = [204, 205, 304];

/** A fetch that takes the reply to an early request, the page's or the worker's, in place of making the same request again. */
export class EarlyReply {
  readonly #requests: Set<EarlyRequest> = new Set();
  #file: EarlyFile | undefined;

  constructor(file?: EarlyFile) {
    this.#file = file;
    if (!file) return;
    systemClock.schedule(KEEP_MS, () => {
      this.#file?.connection.abort();
      this.#file = undefined;
    });
  }

  /** Takes a request of the page's. If it is not wanted soon it is dropped, so that it is never used stale. */
  expect(request: EarlyRequest): void {
    this.#requests.add(request);
    systemClock.schedule(KEEP_MS, () => {
      if (this.#requests.delete(request)) close(request.port);
    });
  }

  readonly fetch = (uri: string, init: RequestInit): Promise<Response> => {
    const range = new Headers(init.headers).get('range');
    const file = this.#file;
    if (file?.uri === uri && file.range === range) {
      this.#file = undefined;
      init.signal?.addEventListener('abort', () => file.connection.abort());
      return file.response;
    }
    const request = [...this.#requests].find((early) => early.uri === uri);
    if (!request || range !== null) return fetch(uri, init);
    this.#requests.delete(request);
    return receive(request.port, init.signal);
  };
}

function receive(port: MessagePort, signal: AbortSignal | null | undefined): Promise<Response> {
  return new Promise((resolve, reject) => {
    let controller: ReadableStreamDefaultController<Uint8Array>;
    const stop = (): void => {
      signal?.removeEventListener('abort', fail);
      close(port);
    };
    const fail = (): void => {
      const error = signal?.aborted ? (signal.reason as Error) : new TypeError('Failed to fetch');
      stop();
      controller.error(error);
      reject(error);
    };
    const body = new ReadableStream<Uint8Array>({
      start: (given): void => void (controller = given),
      pull: (): void => port.postMessage('more' satisfies EarlyRequestCommand),
      cancel: stop,
    });
    signal?.addEventListener('abort', fail);
    port.onmessage = ({ data }: MessageEvent<EarlyReplyMessage>): void => {
      if (data === 'failed') return fail();
      if (data instanceof Uint8Array) return controller.enqueue(data);
      if (data === 'end') {
        controller.close();
        return stop();
      }
      const { url, type, status, headers } = data;
      try {
        const response = new Response(BODILESS_STATUSES.includes(status) ? null : body, { status, headers });
        resolve(Object.defineProperties(response, { url: { value: url }, type: { value: type } }));
      } catch {
        // A server may send a status that no Response can be made with.
        fail();
      }
    };
  });
}

function close(port: MessagePort): void {
  port.postMessage('close' satisfies EarlyRequestCommand);
  port.onmessage = null;
  port.close();
}
