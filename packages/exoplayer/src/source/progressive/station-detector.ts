import { PlaybackError } from '@exoweb/common';
import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';
import type { Station } from './icy/station';

/** Some stations state a length, to please players that need one. It is at least this. */
const ENDLESS_BYTES: number = 1e9;

/** Passes a file through as it is. If the reply is that of a radio station, it hands over to the ICY code. */
export class StationDetector implements DataSource {
  readonly #dataSource: DataSource;
  #station: Station | undefined;

  /** It serves one resource. */
  constructor(dataSource: DataSource) {
    this.#dataSource = dataSource;
  }

  get station(): Station | undefined {
    return this.#station;
  }

  async open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    if (this.#station) return this.#station.open(spec, signal);
    const connection = new AbortController();
    signal.throwIfAborted();
    signal.addEventListener('abort', () => connection.abort(signal.reason));
    const reader = await this.#dataSource.open(spec, connection.signal);
    const { headers, totalLength = Infinity } = reader;
    const hasBlocks = 'icy-metaint' in headers;
    const isEndless = totalLength >= ENDLESS_BYTES && Object.keys(headers).some((name) => name.startsWith('icy-'));
    if (spec.position || !(hasBlocks || isEndless)) return reader;
    const code = await import('./icy/station').catch((cause: unknown) => {
      if (hasBlocks)
        throw new PlaybackError('module-load-failed', 'cannot load the code for internet radio', { cause });
    });
    signal.throwIfAborted();
    if (!code) return reader;
    this.#station = new code.Station(this.#dataSource, headers);
    return this.#station.adopt({ reader, close: () => connection.abort() }, spec, signal);
  }
}
