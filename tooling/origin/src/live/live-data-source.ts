import { PlaybackError } from '@exoweb/common';
import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';
import { Link, type LinkOptions } from '../link';
import type { LiveReply } from './live-reply';
import type { LiveStream } from './live-stream';

/** The network in front of a LiveDataSource. */
export interface LiveDataSourceOptions extends LinkOptions {
  /** Sees each request as it is made. It may return an HTTP status with which to fail it. */
  readonly onRequest?: (spec: DataSpec) => number | void;
}

const READ_BYTES: number = 16_384;

/** Serves a live stream under any host and folder, with no sockets, on the stream's own clock. It keeps no log. */
export class LiveDataSource implements DataSource {
  readonly #stream: LiveStream;
  readonly #link: Link;
  readonly #onRequest: LiveDataSourceOptions['onRequest'];
  #openRequestCount: number = 0;

  constructor(stream: LiveStream, options: LiveDataSourceOptions = {}) {
    this.#stream = stream;
    this.#link = new Link(stream.clock);
    this.#link.setOptions(options);
    this.#onRequest = options.onRequest;
  }

  /** How many requests hold a connection. */
  get openRequestCount(): number {
    return this.#openRequestCount;
  }

  /** Replaces the link's limits, also for responses under way. */
  setLink(options: LinkOptions): void {
    this.#link.setOptions(options);
  }

  async open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    signal.throwIfAborted();
    let isOpen = true;
    const close = (): void => {
      signal.removeEventListener('abort', close);
      if (isOpen) this.#openRequestCount--;
      isOpen = false;
    };
    this.#openRequestCount++;
    signal.addEventListener('abort', close);

    const { uri } = spec;
    const { status, headers = {}, body } = await this.#request(spec, signal);
    const total = Number(headers['content-range']?.split('/')[1] ?? headers['content-length']);
    if (status >= 400) close();
    if (status === 416 && spec.position !== total) {
      throw new PlaybackError('io-position-out-of-range', `byte ${spec.position} is past the end of ${uri}`, { uri });
    }
    if (status >= 400 && status !== 416) {
      throw new PlaybackError('io-bad-http-status', `HTTP ${status} for ${uri}`, { uri, httpStatus: status });
    }
    const chunks = this.#transfer(body?.() ?? [], signal);
    const read = async (): Promise<Uint8Array | undefined> => {
      signal.throwIfAborted();
      const { value } = await chunks.next().catch((cause: unknown) => {
        close();
        signal.throwIfAborted();
        throw new PlaybackError('io-network', `the connection to ${uri} was cut`, { uri, cause });
      });
      if (!value) close();
      return value;
    };
    return { uri, headers, totalLength: Number.isNaN(total) ? undefined : total, hasRanges: true, read };
  }

  async #request(spec: DataSpec, signal: AbortSignal): Promise<LiveReply> {
    const { uri, position = 0, length } = spec;
    const status = this.#onRequest?.(spec);
    const { pathname, searchParams: query } = new URL(uri);
    const last = length === undefined ? '' : position + length - 1;
    const range = position > 0 || length !== undefined ? `bytes=${position}-${last}` : undefined;
    const file = pathname.slice(pathname.lastIndexOf('/') + 1);
    return this.#link.roundTrip(
      async () => (status ? { status } : this.#stream.respond({ file, query, range, url: uri }, signal)),
      signal,
    );
  }

  async *#transfer(
    body: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array, undefined> {
    for await (const chunk of this.#link.carry(body, signal)) {
      for (let at = 0; at < chunk.length; at += READ_BYTES) {
        // Not a Buffer, whose `slice` does not copy.
        const slice = new Uint8Array(chunk.buffer, chunk.byteOffset + at, Math.min(READ_BYTES, chunk.length - at));
        await this.#link.transmit(slice.length, signal);
        yield slice;
      }
    }
  }
}
