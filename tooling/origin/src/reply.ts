import type { OutgoingHttpHeaders } from 'node:http';
import { gzipSync } from 'node:zlib';
import { memoryResource, type Resource } from './content';
import type { Fault } from './faults';
import { resolveRange } from './range';

/** A response, decided but not yet sent. */
export interface Reply {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders;
  /** Opens the body, if there is one. */
  readonly body?: () => ReturnType<Resource['read']>;
}

/** Decides the answer to a GET, with the faults that change its status and headers. */
export async function planReply(
  resource: Resource | undefined,
  rangeHeader: string | undefined,
  fault: Fault,
): Promise<Reply> {
  if (fault.redirectTo !== undefined) return { status: fault.status ?? 302, headers: { location: fault.redirectTo } };
  if (fault.status !== undefined) return { status: fault.status };
  if (!resource) return { status: 404 };

  const servesRanges = !fault.ignoreRange && !fault.gzip;
  const source = fault.gzip ? await gzip(resource) : resource;
  const range = servesRanges ? resolveRange(rangeHeader, source.size) : undefined;
  if (range === 'unsatisfiable') return { status: 416, headers: { 'content-range': `bytes */${source.size}` } };
  const { start, end } = range ?? { start: 0, end: source.size };
  return {
    status: range ? 206 : 200,
    headers: {
      'content-type': source.contentType,
      ...(servesRanges && { 'accept-ranges': 'bytes' }),
      ...(range && { 'content-range': `bytes ${start}-${end - 1}/${source.size}` }),
      ...(fault.gzip && { 'content-encoding': 'gzip' }),
      ...(!fault.omitContentLength && { 'content-length': end - start }),
    },
    body: () => source.read({ start, end }),
  };
}

async function gzip(resource: Resource): Promise<Resource> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of resource.read({ start: 0, end: resource.size })) chunks.push(chunk);
  return memoryResource(gzipSync(Buffer.concat(chunks)), resource.contentType);
}
