import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Reply } from './reply';

/** An internet radio station. Its clock starts with its first listener, and by default it falls silent when its sound runs out. */
export interface StationOptions {
  /** A stream of frames at a constant bitrate. */
  readonly sound: Uint8Array;
  /** Repeats the sound and its titles for ever. */
  readonly isLooping?: boolean;
  readonly bytesPerSecond: number;
  /** How much has been broadcast by the time of the first listener. */
  readonly airedBytes: number;
  /** The most of the recent past that a new listener gets at once. */
  readonly burstBytes: number;
  readonly name: string;
  /** In order, each with the offset in `sound` from which it holds. */
  readonly titles: readonly { readonly offset: number; readonly title: string }[];
  /** The bytes of sound between blocks, for a listener that asks for them. */
  readonly interval: number;
  /**
   * What a page on another origin may do, if the origin has `cors`: everything, which is the default; not send
   * `Icy-MetaData`; or not read `icy-metaint`.
   */
  readonly access?: 'full' | 'refuses-header' | 'hides-interval';
}

const TICK_MS: number = 50;

/** Serves one live stream to all its listeners, as Icecast does. */
export class Station {
  readonly #options: StationOptions;
  #startMs: number | undefined;

  constructor(options: StationOptions) {
    this.#options = options;
  }

  /** The reply to a request, whose body stops when `signal` aborts. */
  reply(method: string, request: IncomingHttpHeaders, signal: AbortSignal): Reply {
    const { name, interval, access } = this.#options;
    if (method === 'OPTIONS') {
      return { status: 204, headers: access === 'refuses-header' ? { 'access-control-allow-headers': 'range' } : {} };
    }
    const hasBlocks = request['icy-metadata'] === '1';
    const headers: OutgoingHttpHeaders = {
      'content-type': 'audio/mpeg',
      'icy-name': name,
      'access-control-expose-headers': access === 'hides-interval' ? 'icy-name' : 'icy-name, icy-metaint',
      ...(hasBlocks && { 'icy-metaint': interval }),
    };
    return { status: 200, headers, body: () => this.#broadcast(hasBlocks ? interval : Infinity, signal) };
  }

  async *#broadcast(interval: number, signal: AbortSignal): AsyncIterable<Uint8Array> {
    const { sound, isLooping, bytesPerSecond, airedBytes, burstBytes, titles } = this.#options;
    const startMs = (this.#startMs ??= performance.now());
    const getEdge = (): number => airedBytes + Math.floor(((performance.now() - startMs) * bytesPerSecond) / 1000);
    let offset = Math.max(0, getEdge() - burstBytes);
    let blockOffset = offset + interval;
    let sentTitle: string | undefined;
    for (; ; await sleep(TICK_MS, undefined, { signal })) {
      for (const edge = Math.min(getEdge(), isLooping ? Infinity : sound.length); offset < edge;) {
        const lapStart = offset - (offset % sound.length);
        const bytes = sound.subarray(offset - lapStart, Math.min(edge, blockOffset) - lapStart);
        yield bytes;
        offset += bytes.length;
        if (offset < blockOffset) continue;
        const title = titles.findLast((each) => each.offset <= offset - lapStart)?.title;
        yield makeBlock(title === sentTitle ? '' : `StreamTitle='${title}';`);
        sentTitle = title;
        blockOffset += interval;
      }
    }
  }
}

function makeBlock(text: string): Uint8Array {
  const units = Math.ceil(Buffer.byteLength(text) / 16);
  const block = Buffer.alloc(1 + units * 16);
  block[0] = units;
  block.write(text, 1);
  return block;
}
