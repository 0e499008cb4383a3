import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Origin } from '@exoweb/origin';
import { BANDWIDTH_PATH, LIMITS_BPS } from '../bandwidth-limit';

const FIRST_LIMIT_BPS: number = 5e6;
/** A reply with no delay at all looks to the player as if it came from a cache, and says nothing of the link. */
const ROUND_TRIP_MS: number = 20;
const MAX_BODY_BYTES: number = 16;

/** Lets the demo's own page read and set the speed of the origin's link. */
export function serveBandwidthControl(origin: Origin): void {
  let limitBps = FIRST_LIMIT_BPS;
  const apply = (): void => origin.setLink({ bitsPerSecond: limitBps, delayMs: ROUND_TRIP_MS });
  const answer = async (request: IncomingMessage): Promise<number> => {
    if (request.method === 'GET') return 200;
    if (request.method !== 'PUT') return 405;
    if (!isFromOwnPage(request)) return 403;
    if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) return 400;
    const wantedBps = Number(await text(request));
    if (!LIMITS_BPS.includes(wantedBps)) return 400;
    limitBps = wantedBps;
    apply();
    return 200;
  };
  origin.handle(BANDWIDTH_PATH, (request: IncomingMessage, response: ServerResponse) => {
    answer(request).then(
      (status) => response.writeHead(status, { 'cache-control': 'no-store' }).end(status === 200 ? `${limitBps}` : ''),
      () => response.destroy(),
    );
  });
  apply();
}

/** The host must be a loopback name too, as another site can point a name of its own at this machine. */
function isFromOwnPage({ headers: { origin, host = '' } }: IncomingMessage): boolean {
  return origin === `http://${host}` && /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
}
