import type { DataReader } from '@exoweb/datasource';
import { BlockStripper, type Block } from './block-stripper';

/** One reply that is being read. */
export interface Connection<Reader> {
  readonly reader: Reader;
  close(): void;
}

/** What a Handover reads from at first. */
type Sound = Pick<DataReader, 'read'>;

/** This much sound spans several frames, so where it is found again the frames line up. */
const MATCH_BYTES: number = 2048;
/** The two connections are given up on once the second has brought this much, or been searched this often. */
const MAX_SEARCHED_BYTES: number = 1024 * 1024;
const MAX_SEARCHES: number = 4096;
const MAX_BLOCK_BYTES: number = 4080;

/**
 * Reads a plain connection, and moves to one with titles at the byte where their sound is found to be the same. Its
 * reader sees one unbroken stream. If the second fails or never matches, the first simply goes on.
 */
export class Handover {
  readonly #onBlock: (block: Block) => void;
  #current: Connection<Sound>;
  /** A read of `#current` that is under way. */
  #reading: Promise<Uint8Array | undefined> | undefined;
  #hasMoved: boolean = false;
  #givenBytes: number = 0;
  /** Bytes are compared as strings, which have a fast search built in. */
  #tail: string = '';
  #candidate: Candidate | undefined;
  /** Ends the wait of `read`, for it to look again. */
  #interrupt: (() => void) | undefined;

  /** `onBlock` takes the blocks, with offsets in the stream that `read` gives. */
  constructor(plain: Connection<Sound>, onBlock: (block: Block) => void) {
    this.#current = plain;
    this.#onBlock = onBlock;
  }

  /** Offers the connection with titles, which it then owns. */
  offer(titled: Connection<DataReader>, interval: number): void {
    this.#candidate = new Candidate(titled, interval, () => this.#interrupt?.());
  }

  /** As `DataReader.read`. */
  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      this.#tryToMove();
      if (this.#hasMoved) return this.#current.reader.read();
      const reading = (this.#reading ??= this.#current.reader.read());
      const bytes = await new Promise<Uint8Array | undefined | 'interrupted'>((resolve, reject) => {
        this.#interrupt = (): void => resolve('interrupted');
        reading.then(resolve, reject);
      });
      if (bytes === 'interrupted') continue;
      this.#reading = undefined;
      if (bytes) {
        this.#givenBytes += bytes.length;
        this.#tail = (this.#tail + toText(bytes.subarray(-MATCH_BYTES))).slice(-MATCH_BYTES);
      }
      return bytes;
    }
  }

  #tryToMove(): void {
    const candidate = this.#candidate;
    const offset = this.#tail.length === MATCH_BYTES ? candidate?.findEndOf(this.#tail) : undefined;
    if (!candidate || offset === undefined) return;
    const shift = this.#givenBytes - offset;
    this.#current.close();
    this.#current = candidate.takeOver(offset, (block) => this.#onBlock({ ...block, offset: block.offset + shift }));
    this.#candidate = undefined;
    this.#hasMoved = true;
  }
}

/** The connection with titles, read as fast as it comes until it takes over or is given up. */
class Candidate {
  readonly #connection: Connection<Sound>;
  #onBlock: (block: Block) => void = (block): void => void this.#blocks.push(block);
  #chunks: Uint8Array[] = [];
  #blocks: Block[] = [];
  #text: string = '';
  #searchCount: number = 0;
  #isCollecting: boolean = true;
  /** A read whose bytes are not among the chunks yet. */
  #reading: Promise<Uint8Array | undefined> | undefined;

  constructor(connection: Connection<DataReader>, interval: number, onBytes: () => void) {
    const reader = new BlockStripper(connection.reader, interval, (block) => this.#onBlock(block));
    this.#connection = { ...connection, reader };
    void this.#collect(onBytes);
  }

  /** The offset after `text`, if that occurs just once. Silence occurs many times, and says nothing of the place. */
  findEndOf(text: string): number | undefined {
    if (this.#isCollecting && ++this.#searchCount > MAX_SEARCHES) this.#giveUp();
    const index = this.#text.indexOf(text);
    return index >= 0 && !this.#text.includes(text, index + 1) ? index + text.length : undefined;
  }

  /** Gives the sound from `offset` on, and every block. */
  takeOver(offset: number, onBlock: (block: Block) => void): Connection<Sound> {
    const { reader } = this.#connection;
    const rest: Uint8Array[] = [];
    for (const chunk of this.#chunks) {
      if (offset < chunk.length) rest.push(chunk.subarray(Math.max(0, offset)));
      offset -= chunk.length;
    }
    this.#blocks.forEach(onBlock);
    this.#onBlock = onBlock;
    this.#stopCollecting();
    const read = async (): Promise<Uint8Array | undefined> => {
      if (rest.length > 0) return rest.shift();
      const reading = this.#reading ?? reader.read();
      this.#reading = undefined;
      return reading;
    };
    return { ...this.#connection, reader: { read } };
  }

  async #collect(onBytes: () => void): Promise<void> {
    while (this.#text.length + this.#blocks.length * MAX_BLOCK_BYTES < MAX_SEARCHED_BYTES) {
      // After a takeover, the failure of this read is for its new reader.
      const bytes = await (this.#reading = this.#connection.reader.read()).catch(() => undefined);
      if (!this.#isCollecting) return;
      if (!bytes) break;
      this.#chunks.push(bytes);
      this.#text += toText(bytes);
      onBytes();
    }
    this.#giveUp();
  }

  #giveUp(): void {
    this.#stopCollecting();
    this.#connection.close();
  }

  #stopCollecting(): void {
    this.#isCollecting = false;
    this.#chunks = [];
    this.#blocks = [];
    this.#text = '';
  }
}

function toText(bytes: Uint8Array): string {
  return new TextDecoder('latin1').decode(bytes);
}
