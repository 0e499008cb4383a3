import type { MediaMetadata } from '@exoweb/common';
import { readId3Tags } from '../id3/read-tag';
import type { InputWindow } from '../io/input-window';
import type { Waiting } from '../io/waiting-read';
import { readId, type Chunk, type ChunkReader } from './chunk-reader';

const FIELDS: ReadonlyMap<string, 'title' | 'artist' | 'albumTitle'> = new Map([
  ['INAM', 'title'],
  ['IART', 'artist'],
  ['IPRD', 'albumTitle'],
]);
const MAX_TEXT_BYTES: number = 16 * 1024;

/** Gathers the tags of LIST INFO and ID3 chunks. */
export class Tags {
  readonly #input: InputWindow;
  readonly #chunks: ChunkReader;
  #info: MediaMetadata = {};
  #id3: MediaMetadata = {};

  constructor(input: InputWindow, chunks: ChunkReader) {
    this.#input = input;
    this.#chunks = chunks;
  }

  /** ID3 wins, as it states the encoding of its text. */
  get metadata(): MediaMetadata {
    return { ...this.#info, ...this.#id3 };
  }

  /** Takes the tags of a chunk, if it is of a kind that has any. */
  *read(chunk: Chunk): Waiting<void> {
    if (chunk.id.toLowerCase() === 'id3 ') {
      this.#id3 = { ...this.#id3, ...(yield* readId3Tags(this.#input, chunk.start)).metadata };
    } else if (chunk.id === 'LIST' && readId(yield* this.#chunks.read(chunk, 4)) === 'INFO') {
      yield* this.#readInfo(chunk);
    }
  }

  *#readInfo(list: Chunk): Waiting<void> {
    const end = list.start + list.size;
    for (let item: Chunk | undefined = { ...list, size: 4 }; item.start + item.size + 8 < end;) {
      item = yield* this.#chunks.after(item);
      if (!item || item.start + item.size > end) return;
      const field = FIELDS.get(item.id);
      const text = field && decodeText(yield* this.#chunks.read(item, MAX_TEXT_BYTES));
      if (field && text) this.#info = { ...this.#info, [field]: text };
    }
  }
}

/** INFO states no encoding. What is not UTF-8 is most often Windows-1252. */
function decodeText(bytes: Uint8Array): string {
  const text = bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length);
  const unicode = new TextDecoder().decode(text);
  return (unicode.includes('\ufffd') ? new TextDecoder('windows-1252').decode(text) : unicode).trim();
}
