/** Ways to misbehave on one path. Those that make sense together may be combined. */
export interface Fault {
  /** How many requests it applies to; all of them by default. */
  readonly times?: number;
  /** Answers with this status and no content. */
  readonly status?: number;
  /** Redirects to this URL or path, with `status` or else 302. */
  readonly redirectTo?: string;
  /** Extra response headers, such as Retry-After. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Sends nothing, not even headers, until the client gives up or `resume()` is called. */
  readonly stall?: boolean;
  /** Sends this much of the body, then nothing until the client gives up or `resume()` is called. */
  readonly stallAfterBytes?: number;
  /** Sends this much of the body, then drops the connection. */
  readonly resetAfterBytes?: number;
  /** Answers a range request with 200 and the whole resource. */
  readonly ignoreRange?: boolean;
  /** Uses chunked transfer with no Content-Length. */
  readonly omitContentLength?: boolean;
  /** Sends the whole resource gzipped, with its compressed length, ignoring any range as such servers do. */
  readonly gzip?: boolean;
  /** Leaves Content-Range and Accept-Ranges out of the headers that CORS lets a page on another origin read. */
  readonly hideContentRange?: boolean;
}

/** A queue of faults for each path: a fault applies once those before it are used up. */
export class FaultQueues {
  readonly #queues: Map<string, { readonly fault: Fault; remaining: number }[]> = new Map();

  /** Queues a fault. */
  add(path: string, fault: Fault): void {
    this.#queues.set(path, [...(this.#queues.get(path) ?? []), { fault, remaining: fault.times ?? Infinity }]);
  }

  /** The fault for one request; an empty one if the path is healthy. */
  take(path: string): Fault {
    const entry = this.#queues.get(path)?.find(({ remaining }) => remaining > 0);
    if (!entry) return {};
    entry.remaining--;
    return entry.fault;
  }

  /** Makes every path healthy. */
  clear(): void {
    this.#queues.clear();
  }
}
