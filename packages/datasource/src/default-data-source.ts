import { BlobDataSource } from './blob-data-source';
import { BytesDataSource } from './bytes-data-source';
import type { DataReader, DataSource, DataSpec } from './data-source';
import { DataUriDataSource } from './data-uri-data-source';
import { HttpDataSource } from './http-data-source';
import type { HttpDataSourceOptions } from './http-options';

/**
 * Reads a spec's `data` if it has any, and otherwise `http:`, `https:`, `blob:` and `data:` URIs. Any other URI fails
 * with `io-bad-uri`.
 */
export class DefaultDataSource implements DataSource {
  readonly #http: DataSource;

  constructor(options: HttpDataSourceOptions = {}) {
    this.#http = new HttpDataSource(options);
  }

  open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    return this.#choose(spec).open(spec, signal);
  }

  #choose({ uri, data }: DataSpec): DataSource {
    if (data) return ArrayBuffer.isView(data) ? new BytesDataSource() : new BlobDataSource();
    // The HTTP source refuses what it cannot fetch, after the request hook has had the chance to rewrite it.
    return /^\s*data:/i.test(uri) ? new DataUriDataSource() : this.#http;
  }
}
