import { setTimeout as sleep } from 'node:timers/promises';
import type { Origin } from '@exoweb/origin';

const QUIET_MS: number = 150;
const GIVE_UP_MS: number = 15_000;

/** Resolves when the origin has sent nothing for a moment, and `isReady` holds. */
export async function settle(origin: Origin, what: string, isReady: () => Promise<boolean>): Promise<void> {
  const activity = (): number => origin.requests.reduce((sum, { bytesSent }) => sum + 1 + bytesSent, 0);
  const endMs = performance.now() + GIVE_UP_MS;
  while (performance.now() < endMs) {
    const before = activity();
    await sleep(QUIET_MS);
    if (activity() === before && (await isReady())) return;
  }
  throw new Error(`gave up waiting for ${what}`);
}
