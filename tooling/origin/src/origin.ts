import { EventEmitter, once } from 'node:events';
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type RequestListener,
  type Server,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Content, type Route } from './content';
import { FaultQueues, type Fault } from './faults';
import { growingReply } from './growing-file';
import { Link, type LinkOptions } from './link';
import { LiveStream, type LiveOptions } from './live/live-stream';
import { planReply, type Reply } from './reply';
import { sendBody } from './send-body';
import { Station, type StationOptions } from './station';

/** What an origin serves, and how. */
export interface OriginOptions extends LinkOptions {
  /** Folders by path prefix, such as `{ '/media': directory }`. */
  readonly mounts?: Readonly<Record<string, string>>;
  /** In-memory content by path. It hides a mounted file of the same path. */
  readonly routes?: Readonly<Record<string, Route>>;
  /** Lets pages on any other origin read responses, with credentials too. Off by default. */
  readonly cors?: boolean;
  /** Only paths that start with this cross the link. The rest are served at full speed. All cross it by default. */
  readonly linkPrefix?: string;
  /** With false, `requests` stays empty, so that an origin can run for days. */
  readonly keepsLog?: boolean;
  /** Any free port by default. */
  readonly port?: number;
}

/** One request. Its last three fields change as it is served. */
export interface LoggedRequest {
  readonly method: string;
  /** The path and query, as sent. */
  readonly url: string;
  /** The path without the query, decoded. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  /** When it arrived, by this process's `performance.now()`. */
  readonly startMs: number;
  status: number | undefined;
  bytesSent: number;
  /** `aborted` means that either side closed the connection before the response was whole. */
  state: 'open' | 'complete' | 'aborted';
}

/** Starts an HTTP server on 127.0.0.1. The caller must close it. */
export async function startOrigin(options: OriginOptions = {}): Promise<Origin> {
  const server = createServer({ keepAliveTimeout: 0 }).listen(options.port ?? 0, '127.0.0.1');
  await once(server, 'listening');
  return new Origin(server, options);
}

/** A running origin. No response may be cached, so the log holds every request that a client makes. */
export class Origin {
  /** The port that it listens on. */
  readonly port: number;
  /** Every request so far, in order of arrival. */
  readonly requests: LoggedRequest[] = [];
  readonly #server: Server;
  readonly #cors: boolean;
  readonly #linkPrefix: string;
  readonly #keepsLog: boolean;
  readonly #handlers: Map<string, RequestListener> = new Map();
  readonly #content: Content = new Content();
  readonly #stations: Map<string, Station> = new Map();
  readonly #liveStreams: Map<string, LiveStream> = new Map();
  readonly #growingFolders: Map<string, string> = new Map();
  readonly #faults: FaultQueues = new FaultQueues();
  readonly #link: Link = new Link();
  readonly #bypass: Link = new Link();
  readonly #events: EventEmitter = new EventEmitter().setMaxListeners(0);

  constructor(server: Server, options: OriginOptions) {
    this.port = (server.address() as AddressInfo).port;
    this.#server = server;
    this.#cors = options.cors ?? false;
    this.#linkPrefix = options.linkPrefix ?? '';
    this.#keepsLog = options.keepsLog ?? true;
    this.setLink(options);
    for (const [prefix, directory] of Object.entries(options.mounts ?? {})) this.mount(prefix, directory);
    for (const [path, route] of Object.entries(options.routes ?? {})) this.route(path, route);
    server.on('request', (request, response) => this.#accept(request, response));
  }

  /** How many responses are neither finished nor abandoned. */
  get openRequestCount(): number {
    return this.requests.filter(({ state }) => state === 'open').length;
  }

  /** The absolute URL of a path that starts with a slash. */
  url(path: string = '/'): string {
    return `http://127.0.0.1:${this.port}${path}`;
  }

  /** Serves a folder under a path prefix. */
  mount(prefix: string, directory: string): void {
    this.#content.mounts.set(prefix, directory);
  }

  /** Mounts a folder that ffmpeg is writing to. A file that is still `<name>.tmp` is sent as it grows. */
  mountGrowing(path: string, directory: string): void {
    this.mount(path, directory);
    this.#growingFolders.set(path, directory);
  }

  /** Serves in-memory content at a path, replacing what was there. */
  route(path: string, route: Route): void {
    this.#content.routes.set(path, route);
  }

  /** Hands every request for a path to a listener, past the link, the faults and the log. */
  handle(path: string, listener: RequestListener): void {
    this.#handlers.set(path, listener);
  }

  /** Serves an internet radio station at a path. */
  station(path: string, options: StationOptions): void {
    this.#stations.set(path, new Station(options));
  }

  /** Starts a live stream in the folder at a path, to be played from its `index.m3u8`, `index.mpd` or `Manifest`. */
  live(path: string, options: LiveOptions = {}): LiveStream {
    const stream = new LiveStream(options);
    this.#liveStreams.set(path, stream);
    return stream;
  }

  /** Queues a fault for a path, whatever the query. It applies once the faults queued before it are used up. */
  fault(path: string, fault: Fault): void {
    this.#faults.add(path, fault);
  }

  /** Makes every path healthy for requests yet to come. */
  clearFaults(): void {
    this.#faults.clear();
  }

  /** Lets every response that is stalled now go on. */
  resume(): void {
    this.#events.emit('resume');
  }

  /** Replaces the link's limits, also for responses under way. */
  setLink(options: LinkOptions): void {
    this.#link.setOptions(options);
  }

  /** Drops every connection and stops listening. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  #accept(request: IncomingMessage, response: ServerResponse): void {
    const { method = 'GET', url = '/', headers } = request;
    const path = decodePath(url);
    const handler = this.#handlers.get(path);
    if (handler) return handler(request, response);
    const entry: LoggedRequest = {
      method,
      url,
      path,
      headers,
      startMs: performance.now(),
      status: undefined,
      bytesSent: 0,
      state: 'open',
    };
    if (this.#keepsLog) this.requests.push(entry);
    const controller = new AbortController();
    response.on('close', () => {
      entry.state = response.writableEnded ? 'complete' : 'aborted';
      controller.abort();
    });
    this.#serve(entry, response, controller.signal).catch((error: unknown) => {
      if (response.headersSent || controller.signal.aborted) {
        response.destroy();
        return;
      }
      entry.status = 500;
      response.writeHead(500, { 'content-type': 'text/plain' }).end(String(error));
    });
  }

  async #serve(entry: LoggedRequest, response: ServerResponse, signal: AbortSignal): Promise<void> {
    const isRead = entry.method === 'GET' || entry.method === 'HEAD';
    const fault = isRead ? this.#faults.take(entry.path) : {};
    const stall = (): Promise<unknown> => once(this.#events, 'resume', { signal });
    if (fault.stall) await stall();

    const reply = await this.#plan(entry, fault, signal);
    entry.status = reply.status;
    response.writeHead(reply.status, {
      'cache-control': 'no-store',
      ...(this.#cors && corsHeaders(entry.headers, fault)),
      ...reply.headers,
      ...fault.headers,
    });
    if (!reply.body || entry.method === 'HEAD') {
      response.end();
      return;
    }
    const onProgress = (bytesSent: number): void => {
      entry.bytesSent = bytesSent;
    };
    await sendBody(response, reply.body(), { link: this.#linkFor(entry.path), fault, signal, stall, onProgress });
  }

  #linkFor(path: string): Link {
    return path.startsWith(this.#linkPrefix) ? this.#link : this.#bypass;
  }

  async #plan({ method, url, path, headers }: LoggedRequest, fault: Fault, signal: AbortSignal): Promise<Reply> {
    const isRead = method === 'GET' || method === 'HEAD';
    const isRefused = (fault.status ?? fault.redirectTo) !== undefined;
    const address = new URL(this.url(url));
    const link = this.#linkFor(path);
    const slash = path.lastIndexOf('/');
    const live = this.#liveStreams.get(path.slice(0, slash));
    if (live && isRead && !isRefused) {
      const request = {
        file: path.slice(slash + 1),
        query: address.searchParams,
        url: address.href,
        range: headers.range,
      };
      const { body, ...head } = await link.roundTrip(() => live.respond(request, signal), signal);
      return body ? { ...head, body: () => link.carry(body(), signal) } : head;
    }
    await link.delay(signal);
    const station = this.#stations.get(path);
    if (station && !isRefused) return station.reply(method, headers, signal);
    if (!isRead) return { status: method === 'OPTIONS' ? 204 : 405 };
    const folder = isRefused ? undefined : this.#growingFolders.get(path.slice(0, slash));
    const growing = folder === undefined ? undefined : growingReply(join(folder, path.slice(slash + 1)), signal);
    return growing ?? planReply(await this.#content.find(path, address), headers.range, fault);
  }
}

function decodePath(url: string): string {
  const [path = ''] = url.split('?');
  try {
    return decodeURIComponent(path);
  } catch {
    // A percent sign that starts no escape stands for itself.
    return path;
  }
}

function corsHeaders(request: IncomingHttpHeaders, fault: Fault): OutgoingHttpHeaders {
  return {
    'access-control-allow-origin': request.origin ?? '*',
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': request['access-control-request-headers'] ?? '',
    ...(!fault.hideContentRange && { 'access-control-expose-headers': 'Content-Range, Accept-Ranges, Retry-After' }),
  };
}
