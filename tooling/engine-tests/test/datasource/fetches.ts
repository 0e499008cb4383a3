type Fetch = (uri: string, init: RequestInit) => Promise<Response>;

/** Shows only the headers that a browser lets a page on another origin read. Node's fetch has no CORS. */
export function crossOriginFetch(inner: Fetch): Fetch {
  return async (uri, init) => {
    const { body, status, headers } = await inner(uri, init);
    const safe = [...headers].filter(([name]) => ['content-length', 'content-type', 'last-modified'].includes(name));
    return Object.defineProperty(new Response(body, { status, headers: safe }), 'type', { value: 'cors' });
  };
}

/** Acts as a server that answers a range request with at most `capBytes`. */
export function cappedFetch(capBytes: number): Fetch {
  return (uri, init) => {
    const [, start, last] = /(\d+)-(\d*)/.exec(new Headers(init.headers).get('range') ?? '') ?? [];
    if (start === undefined) return fetch(uri, init);
    const range = `bytes=${start}-${Math.min(Number(last || Infinity), Number(start) + capBytes - 1)}`;
    return fetch(uri, { ...init, headers: { range } });
  };
}
