import { PlaybackError, type PlaybackErrorCode } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import { UriResolver } from './uri-resolver';

const MAX_WARNINGS: number = 5;
/** How many characters variables may put into one playlist. They can be made of each other, and so double at each line. */
const MAX_SUBSTITUTED_LENGTH: number = 2 ** 27;
const MAX_LINE_LENGTH: number = 2 ** 24;
/** As seconds it is thirty years, and stays an exact number of microseconds. */
const MAX_DECIMAL: number = 1e9;

/** What a playlist is read with. */
export interface ParseOptions {
  /** Where it came from, after redirects. */
  readonly uri: string;
  /** Those of the multivariant playlist, which a media playlist may import. */
  readonly variables?: ReadonlyMap<string, string>;
  /** Told of the first few faults that were passed over. */
  readonly warn: (warning: PlaybackError) => void;
}

/** Steps through the tags and URIs of a playlist, reads their values, and words errors so that they name the line. */
export class PlaylistReader {
  /** The name of the tag, such as `EXTINF`. Empty on a line that is a URI. */
  tag: string = '';
  /** What follows the tag's colon, or the URI as written. */
  value: string = '';
  readonly options: ParseOptions;
  readonly variables: Map<string, string> = new Map();
  readonly #text: string;
  readonly #resolver: UriResolver;
  #position: number = 0;
  #lineNumber: number = 0;
  #warningCount: number = 0;
  #substitutedLength: number = 0;

  /** The lines of `text` end in line feeds. */
  constructor(text: string, options: ParseOptions) {
    this.#text = text;
    this.options = options;
    this.#resolver = new UriResolver(options.uri);
  }

  /** Moves to the next line that is neither blank nor a comment. Returns false at the end. */
  next(): boolean {
    const text = this.#text;
    while (this.#position < text.length) {
      const found = text.indexOf('\n', this.#position);
      const end = found < 0 ? text.length : found;
      const line = text.slice(this.#position, end).trim();
      this.#position = end + 1;
      this.#lineNumber++;
      if (line.startsWith('#EXT')) {
        const colon = line.indexOf(':');
        this.tag = colon < 0 ? line.slice(1) : line.slice(1, colon).trimEnd();
        this.value = colon < 0 ? '' : line.slice(colon + 1).trimStart();
        return true;
      }
      if (line !== '' && !line.startsWith('#')) {
        this.tag = '';
        this.value = line;
        return true;
      }
    }
    return false;
  }

  /** An error about this line. `found` is the text at fault. */
  error(problem: string, found?: string, code: PlaybackErrorCode = 'manifest-malformed'): PlaybackError {
    const { uri } = this.options;
    // A query may hold a secret.
    const quotation = found === undefined ? '' : `: ${JSON.stringify(found.slice(0, 60).replace(/\?.+/, '?…'))}`;
    return new PlaybackError(code, `line ${this.#lineNumber} of ${describeUri(uri)}: ${problem}${quotation}`, { uri });
  }

  warn(warning: PlaybackError): void {
    if (this.#warningCount++ < MAX_WARNINGS) this.options.warn(warning);
    // Each fault costs a stack trace, and a file with this many is not a playlist with a slip in it.
    if (this.#warningCount > 10_000) throw warning;
  }

  /** Reads something that playback can do without, so that a fault in it is only a warning. */
  tolerate<Value>(read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof PlaybackError)) throw error;
      this.warn(error);
      return undefined;
    }
  }

  /** Puts the values of variables in place of references to them. */
  substitute(text: string): string {
    if (!text.includes('{$')) return text;
    let length = text.length;
    return text.replace(/\{\$([\w-]+)\}/g, (_, name: string): string => {
      const value = this.variables.get(name);
      if (value === undefined) throw this.error('no EXT-X-DEFINE before it gives the variable', name);
      length += value.length;
      this.#substitutedLength += value.length;
      if (length > MAX_LINE_LENGTH || this.#substitutedLength > MAX_SUBSTITUTED_LENGTH) {
        throw this.error('variables expand to too much text');
      }
      return value;
    });
  }

  /** Makes a URI absolute, whatever its scheme. */
  resolveAny(reference: string): string {
    if (reference.includes('\ufffd')) throw this.error('the URI is not UTF-8; save the playlist as UTF-8', reference);
    const uri = this.#resolver.resolve(reference);
    if (uri === undefined) throw this.error("the URI is not valid, or cannot be relative to the playlist's", reference);
    return uri;
  }

  /** Makes absolute a URI that is to be fetched. */
  resolve(reference: string): string {
    const uri = this.resolveAny(reference);
    if (this.#resolver.mayFollow(uri)) return uri;
    throw this.error('a playlist may not lead to this scheme', uri.split(':', 1)[0], 'manifest-unsupported');
  }

  integer(text: string = this.value, name: string = this.tag): number {
    if (!/^\d+(?:\.0*)?$/.test(text)) throw this.error(`${name} is not a whole number`, text);
    const value = Number(text);
    if (!Number.isSafeInteger(value)) throw this.error(`${name} is above 2^53`, text, 'manifest-unsupported');
    return value;
  }

  /** A number that is not negative. */
  decimal(text: string = this.value, name: string = this.tag): number {
    const value = /^\+?[\d.][\d.e+-]*$/i.test(text) ? Number(text) : NaN;
    if (!(value <= MAX_DECIMAL)) throw this.error(`${name} is not a number from 0 to ${MAX_DECIMAL}`, text);
    return value;
  }
}
