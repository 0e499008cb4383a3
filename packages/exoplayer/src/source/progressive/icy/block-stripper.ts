import type { DataReader } from '@exoweb/datasource';

/** A block of ICY metadata, and how many bytes of sound came before it. */
export interface Block {
  readonly offset: number;
  readonly data: Uint8Array;
}

const LENGTH_UNIT_BYTES: number = 16;

/** How many bytes of sound a reply has between its blocks, if it says. */
export function readInterval({ headers }: Pick<DataReader, 'headers'>): number | undefined {
  // A proxy may repeat the header, and fetch then joins the values.
  const interval = Number(/^\s*(\d{1,9})\s*(,|$)/.exec(headers['icy-metaint'] ?? '')?.[1]);
  return interval > 0 ? interval : undefined;
}

/** Reads the sound of a reply in which a length byte and a block follow each `interval` bytes of it. */
export class BlockStripper {
  readonly #onBlock: (block: Block) => void;
  readonly #reader: DataReader;
  readonly #interval: number;
  #input: Uint8Array = new Uint8Array(0);
  #offset: number = 0;
  #untilBlock: number;
  #last: Uint8Array | undefined;

  /** `onBlock` takes each block that is not empty or a repeat of the last, before the sound after it is given. */
  constructor(reader: DataReader, interval: number, onBlock: (block: Block) => void) {
    this.#reader = reader;
    this.#interval = this.#untilBlock = interval;
    this.#onBlock = onBlock;
  }

  /** As `DataReader.read`. */
  async read(): Promise<Uint8Array | undefined> {
    if (this.#untilBlock === 0) {
      const length = await this.#take(1);
      if (!length) return undefined;
      await this.#readBlock(length[0]! * LENGTH_UNIT_BYTES);
      this.#untilBlock = this.#interval;
    }
    const sound = await this.#take(this.#untilBlock);
    this.#untilBlock -= sound?.length ?? 0;
    this.#offset += sound?.length ?? 0;
    return sound;
  }

  async #readBlock(length: number): Promise<void> {
    const data = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const bytes = await this.#take(length - filled);
      if (!bytes) return;
      data.set(bytes, filled);
      filled += bytes.length;
    }
    const last = this.#last;
    if (length === 0 || (last?.length === length && last.every((byte, i) => byte === data[i]))) return;
    this.#last = data;
    this.#onBlock({ offset: this.#offset, data });
  }

  async #take(maxLength: number): Promise<Uint8Array | undefined> {
    const input = this.#input.length > 0 ? this.#input : await this.#reader.read();
    if (input) this.#input = input.subarray(maxLength);
    return input?.subarray(0, maxLength);
  }
}
