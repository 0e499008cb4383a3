import { resolveRange } from '../range';

/** A request to a live stream. */
export interface LiveRequest {
  /** The last step of the path. */
  readonly file: string;
  readonly query: URLSearchParams;
  /** The whole URL, from which a manifest makes absolute ones. */
  readonly url: string;
  /** The Range header. */
  readonly range?: string;
}

/** The answer, as HTTP would have it. A body may wait for what is yet to be published, and throws if that never comes. */
export interface LiveReply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: () => Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** The reply for something that is whole. */
export function wholeReply(bytes: Uint8Array, contentType: string, rangeHeader: string | undefined): LiveReply {
  const range = resolveRange(rangeHeader, bytes.length);
  if (range === 'unsatisfiable') return { status: 416, headers: { 'content-range': `bytes */${bytes.length}` } };
  const { start, end } = range ?? { start: 0, end: bytes.length };
  return {
    status: range ? 206 : 200,
    headers: {
      'content-type': contentType,
      'content-length': String(end - start),
      ...(range && { 'content-range': `bytes ${start}-${end - 1}/${bytes.length}` }),
    },
    body: () => [bytes.subarray(start, end)],
  };
}
