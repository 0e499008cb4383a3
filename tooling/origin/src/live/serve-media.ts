import { resolveRange } from '../range';
import type { Broadcast } from './broadcast';
import { wholeReply, type LiveReply } from './live-reply';
import type { Rendition } from './rendition';

/** A file made of consecutive parts: a segment, or one part of it. */
export interface MediaFile {
  readonly rendition: Rendition;
  readonly firstPart: number;
  readonly partCount: number;
}

/** Where a range is said to end when the size is not yet known, as RFC 8673 has it. */
const OPEN_END: number = 2 ** 53;

/**
 * Answers for a file. A request for what is being made is held until its first byte is published, and each part is then
 * sent whole as it appears. Without parts there is no such waiting, and what is not whole is not found.
 */
export async function serveMedia(
  broadcast: Broadcast,
  { rendition, firstPart, partCount }: MediaFile,
  rangeHeader: string | undefined,
  signal: AbortSignal,
): Promise<LiveReply> {
  const endPart = firstPart + partCount;
  const contentType = rendition.muxer.extension === 'ts' ? 'video/mp2t' : `${rendition.loops[0].kind}/mp4`;
  const waitFor = (part: number): Promise<boolean> => broadcast.waitUntil(() => broadcast.partCount > part, signal);
  const range = resolveRange(rangeHeader, OPEN_END);
  const { start, end } = typeof range === 'object' ? range : { start: 0, end: OPEN_END };

  let part = firstPart;
  let position = 0;
  if (broadcast.partCount < endPart) {
    const isNext = broadcast.partsPerSegment > 1 && firstPart <= broadcast.partCount;
    if (!isNext || endPart > broadcast.finalPartCount) return { status: 404 };
    while (part < endPart - 1 && position + rendition.sizeOf(part) <= start) position += rendition.sizeOf(part++);
    if (!(await waitFor(part))) return { status: 503 };
  }
  if (broadcast.partCount >= endPart) {
    const parts = Array.from({ length: partCount }, (_, i) => rendition.read(firstPart + i));
    return wholeReply(Buffer.concat(parts), contentType, rangeHeader);
  }

  async function* body(): AsyncIterable<Uint8Array> {
    for (; part < endPart && position < end; part++) {
      if (!(await waitFor(part))) throw new Error('The broadcast has stalled');
      const bytes = rendition.read(part);
      yield bytes.subarray(Math.max(0, start - position), Math.min(bytes.length, end - position));
      position += bytes.length;
    }
  }
  const headers = { 'content-type': contentType, ...(range && { 'content-range': `bytes ${start}-${end - 1}/*` }) };
  return { status: range ? 206 : 200, headers, body };
}
