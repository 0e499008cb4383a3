import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { contentTypeOf } from './content';
import type { Reply } from './reply';

const POLL_MS: number = 5;
const READ_BYTES: number = 65_536;

/**
 * The reply for a file that a packager is writing as `<path>.tmp`, or undefined if it is not. The body follows the
 * writing, and ends when the file takes its own name.
 */
export function growingReply(path: string, signal: AbortSignal): Reply | undefined {
  const draft = `${path}.tmp`;
  if (existsSync(path) || !existsSync(draft)) return undefined;
  async function* body(): AsyncIterable<Uint8Array> {
    const file = await open(draft).catch(() => open(path));
    try {
      for (;;) {
        // Asked before the read, so that an empty read after it means the end.
        const isWhole = !existsSync(draft);
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_BYTES));
        if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
        else if (isWhole) return;
        else await sleep(POLL_MS, undefined, { signal });
      }
    } finally {
      await file.close();
    }
  }
  return { status: 200, headers: { 'content-type': contentTypeOf(path) }, body };
}
