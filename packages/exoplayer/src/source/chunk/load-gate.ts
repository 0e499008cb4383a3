import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';

/**
 * Closes connections while it is suspended, and goes on from the next byte afterwards. To merely stop reading would
 * hold a connection, on which a browser goes on loading megabytes. Resume it to let aborted readers finish.
 */
export class LoadGate {
  readonly #closers: Set<() => void> = new Set();
  #resumption: Promise<void> | undefined;
  #resume: (() => void) | undefined;

  /** While it is suspended, a promise of the end of that. */
  get resumption(): Promise<void> | undefined {
    return this.#resumption;
  }

  suspend(): void {
    this.#resumption ??= new Promise((resolve) => (this.#resume = resolve));
    for (const close of this.#closers) close();
  }

  resume(): void {
    this.#resumption = undefined;
    this.#resume?.();
  }

  /** A source whose readers are subject to the gate. */
  wrap(dataSource: DataSource): DataSource {
    return { open: (spec, signal): Promise<DataReader> => this.#open(dataSource, spec, signal) };
  }

  async #open(dataSource: DataSource, spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    let rest = spec;
    let isAllRead = false;
    let connection: { readonly lifetime: AbortController; readonly reader: Promise<DataReader> } | undefined;
    const close = (): void => {
      if (isAllRead) return;
      connection?.lifetime.abort();
      connection = undefined;
    };
    this.#closers.add(close);
    signal.addEventListener('abort', () => connection?.lifetime.abort(signal.reason));

    const withReader = async <T>(use: (reader: DataReader) => T | Promise<T>): Promise<T> => {
      for (;;) {
        while (this.#resumption && !isAllRead) await this.#resumption;
        signal.throwIfAborted();
        if (!connection) {
          const lifetime = new AbortController();
          connection = { lifetime, reader: dataSource.open(rest, lifetime.signal) };
        }
        const used = connection;
        try {
          const result = await use(await used.reader);
          if (used === connection) return result;
        } catch (thrown) {
          if (used === connection) throw thrown;
        }
      }
    };

    const { uri, totalLength, headers, hasRanges } = await withReader((reader) => reader);
    const read = async (): Promise<Uint8Array | undefined> => {
      const bytes = await withReader((reader) => reader.read());
      const position = (rest.position ?? 0) + (bytes?.length ?? 0);
      const length = rest.length && rest.length - (bytes?.length ?? 0);
      rest = { ...rest, position, length, expectedVersion: { totalLength, headers } };
      isAllRead = !bytes || length === 0 || position === totalLength;
      return bytes;
    };
    return { uri, totalLength, headers, hasRanges, read };
  }
}
