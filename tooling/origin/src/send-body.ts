import type { ServerResponse } from 'node:http';
import type { Resource } from './content';
import type { Fault } from './faults';
import type { Link } from './link';

/** What {@link sendBody} needs beside the bytes. */
export interface SendOptions {
  readonly link: Link;
  readonly fault: Fault;
  /** Aborts when the client goes away. */
  readonly signal: AbortSignal;
  /** Resolves when a stall is over. */
  readonly stall: () => Promise<unknown>;
  readonly onProgress: (bytesSent: number) => void;
}

/** Sends a body at the link's pace and ends the response, stalling or dropping it on the byte that a fault names. */
export async function sendBody(
  response: ServerResponse,
  body: ReturnType<Resource['read']>,
  { link, fault, signal, stall, onProgress }: SendOptions,
): Promise<void> {
  const { stallAfterBytes = Infinity, resetAfterBytes = Infinity } = fault;
  let sent = 0;
  response.flushHeaders();
  for await (let chunk of body) {
    while (chunk.length > 0) {
      if (sent === stallAfterBytes) await stall();
      if (sent === resetAfterBytes) {
        // A FIN in mid-body is as much an error to a client as an RST, and does not discard the bytes before it.
        response.socket?.destroySoon();
        return;
      }
      const untilStall = sent < stallAfterBytes ? stallAfterBytes - sent : Infinity;
      const slice = chunk.subarray(0, Math.min(link.sliceBytes, untilStall, resetAfterBytes - sent));
      await link.transmit(slice.length, signal);
      await write(response, slice, signal);
      sent += slice.length;
      onProgress(sent);
      chunk = chunk.subarray(slice.length);
    }
  }
  response.end();
}

function write(response: ServerResponse, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(new Error('The client went away'));
    signal.addEventListener('abort', onAbort, { once: true });
    response.write(bytes, (error) => {
      signal.removeEventListener('abort', onAbort);
      if (error) reject(error);
      else resolve();
    });
  });
}
