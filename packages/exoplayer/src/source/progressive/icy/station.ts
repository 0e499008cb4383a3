import { PlaybackError } from '@exoweb/common';
import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';
import type { ExtractorFactory } from '@exoweb/extractor';
import { BlockStripper, readInterval, type Block } from './block-stripper';
import { Handover, type Connection } from './handover';
import { TitleTrackExtractor } from './title-track';

/** These carry their titles in the container, and stations put no blocks in them. */
const SELF_TITLED_TYPES: RegExp = /ogg|opus|webm|matroska|mp2t|mp4/i;
/** Blocks wait only until the extractor reaches them, so a real station has one or two. */
const MAX_WAITING_BLOCKS: number = 256;

/** An internet radio station: its sound without the blocks, and a track of its titles. See the README beside this. */
export class Station {
  readonly #dataSource: DataSource;
  readonly #name: string | undefined;
  readonly #mayHaveTitles: boolean;
  /** Those of the current connection that the extractor has yet to reach. */
  readonly #blocks: Block[] = [];
  #hasGivenTitles: boolean = false;

  /** `headers` are those of its first reply. */
  constructor(dataSource: DataSource, headers: DataReader['headers']) {
    this.#dataSource = dataSource;
    this.#name = decodeHeader(headers['icy-name']);
    this.#mayHaveTitles = 'icy-metaint' in headers || !SELF_TITLED_TYPES.test(headers['content-type'] ?? '');
  }

  /** Connects again. A station has no offsets, so whatever it sends now stands for those from `spec.position`. */
  async open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    const titled = this.#hasGivenTitles ? await this.#connectWithTitles(spec, signal) : undefined;
    return this.adopt(titled ?? (await this.#connect(spec, signal)), spec, signal);
  }

  /** Reads from a connection that is open, and looks for one with titles if it has none. */
  adopt(connection: Connection<DataReader>, spec: DataSpec, signal: AbortSignal): DataReader {
    const { reader } = connection;
    const { position = 0 } = spec;
    if (position === 0) this.#blocks.length = 0;
    const onBlock = ({ offset, data }: Block): void => {
      if (this.#blocks.push({ offset: position + offset, data }) > MAX_WAITING_BLOCKS) this.#blocks.shift();
    };
    const interval = readInterval(reader);
    if (!interval && Number(reader.headers['icy-metaint'] ?? 0) !== 0) {
      throw new PlaybackError(
        'io-bad-response',
        'the station mixes titles into its sound, but its icy-metaint is no number',
      );
    }
    const sound = interval ? new BlockStripper(reader, interval, onBlock) : new Handover(connection, onBlock);
    if (sound instanceof Handover && this.#mayHaveTitles) {
      void this.#connectWithTitles(spec, signal).then(
        (titled) => titled && sound.offer(titled, readInterval(titled.reader)!),
      );
    }
    // Its headers are left out, so that a reconnection is not taken for a file that has changed.
    return { uri: reader.uri, totalLength: undefined, headers: {}, hasRanges: false, read: () => sound.read() };
  }

  /** Makes extractors also give the station's name and the track of titles. */
  wrap(createExtractor: ExtractorFactory): ExtractorFactory {
    return (output, input) => {
      if (this.#name) output.metadata({ station: this.#name });
      if (!this.#mayHaveTitles) return createExtractor(output, input);
      return new TitleTrackExtractor(createExtractor, output, input, this.#blocks);
    };
  }

  /** `undefined` if the station refuses the header, or does not let its interval be read. */
  async #connectWithTitles(spec: DataSpec, signal: AbortSignal): Promise<Connection<DataReader> | undefined> {
    const headers = { ...spec.headers, 'icy-metadata': '1' };
    const connection = await this.#connect({ ...spec, headers }, signal).catch(() => undefined);
    this.#hasGivenTitles = connection !== undefined && readInterval(connection.reader) !== undefined;
    if (this.#hasGivenTitles) return connection;
    connection?.close();
    return undefined;
  }

  async #connect({ uri, headers, previousError }: DataSpec, signal: AbortSignal): Promise<Connection<DataReader>> {
    signal.throwIfAborted();
    const lifetime = new AbortController();
    const close = (): void => lifetime.abort(signal.reason);
    signal.addEventListener('abort', close, { signal: lifetime.signal });
    return { reader: await this.#dataSource.open({ uri, headers, previousError }, lifetime.signal), close };
  }
}

/** Fetch reads a header as Latin-1, but most stations write their names in UTF-8. */
function decodeHeader(value: string | undefined): string | undefined {
  if (!value || /[\u0100-\uffff]/.test(value)) return value;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(value, (char) => char.charCodeAt(0)));
  } catch {
    return value;
  }
}
