import type { DataSpec } from '@exoweb/datasource';

const MAX_ENTRIES: number = 64;
const MAX_BYTES: number = 8 * 1024 * 1024;

/** Keeps the small resources that many chunks need, such as initialization segments and keys. The least used go first. */
export class ResourceCache {
  readonly #entries: Map<string, Uint8Array> = new Map();
  #byteLength: number = 0;

  /**
   * Gives the same array for the same range, for as long as it is kept. A load is not shared while it is under way: it
   * belongs to one chunk, and is aborted with it.
   */
  async get(spec: DataSpec, load: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const key = keyOf(spec);
    const bytes = this.#entries.get(key) ?? (await load());
    this.#remove(key);
    this.#entries.set(key, bytes);
    this.#byteLength += bytes.length;
    for (const oldest of this.#entries.keys()) {
      if (oldest === key || (this.#entries.size <= MAX_ENTRIES && this.#byteLength <= MAX_BYTES)) break;
      this.#remove(oldest);
    }
    return bytes;
  }

  /** Forgets a resource that has turned out to be wrong. */
  delete(spec: DataSpec): void {
    this.#remove(keyOf(spec));
  }

  #remove(key: string): void {
    this.#byteLength -= this.#entries.get(key)?.length ?? 0;
    this.#entries.delete(key);
  }
}

function keyOf({ uri, position = 0, length }: DataSpec): string {
  return `${position} ${length} ${uri}`;
}
