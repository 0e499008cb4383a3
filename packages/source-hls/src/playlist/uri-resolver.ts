/** A file name and query that the URL parser would leave as they are. */
const PLAIN_NAME: RegExp = /^[\w~-][\w.~=,+@%;-]*(?:\?[\w.~=&%,+;:/@*!$()?-]*)?$/;

/** Makes the URIs of one playlist absolute. */
export class UriResolver {
  readonly #base: string;
  #directory: string | undefined;
  /** Absent unless the directory is one of HTTP that a name can be appended to. */
  #resolvedDirectory: string | undefined;

  constructor(base: string) {
    this.#base = base;
  }

  /** Gives what `new URL` would, or `undefined` where that throws. */
  resolve(reference: string): string | undefined {
    // Segments mostly share a directory, and parsing a URL costs more than all the rest of reading a segment.
    const queryStart = reference.indexOf('?');
    const nameStart = reference.lastIndexOf('/', queryStart < 0 ? reference.length : queryStart) + 1;
    const name = reference.slice(nameStart);
    if (!PLAIN_NAME.test(name)) return this.#parse(reference);
    const directory = reference.slice(0, nameStart);
    if (directory !== this.#directory) {
      const resolved = directory.includes('#') ? undefined : this.#parse(directory || './');
      this.#directory = directory;
      this.#resolvedDirectory = resolved && /^https?:/.test(resolved) ? resolved : undefined;
    }
    return this.#resolvedDirectory === undefined ? this.#parse(reference) : this.#resolvedDirectory + name;
  }

  /** Whether a playlist from here may have the player fetch an absolute URI. */
  mayFollow(uri: string): boolean {
    if (/^(?:https?|data):/.test(uri)) return true;
    return uri.startsWith('blob:') && this.#base.startsWith('blob:');
  }

  #parse(reference: string): string | undefined {
    for (const base of [this.#base, undefined]) {
      try {
        return new URL(reference, base).href;
      } catch {
        // An absolute reference needs no base, so it is tried again without one.
      }
    }
    return undefined;
  }
}
