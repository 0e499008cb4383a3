import type { Chunk } from './chunk-source';

/** A chunk that has been loaded whole, or passed over. */
export interface LoadedChunk {
  readonly chunk: Chunk;
  /** Its encoding. */
  readonly index: number;
  readonly startUs: number;
  readonly endUs: number;
  readonly isGap: boolean;
}

/** The chunks of a stream from the position on, in order, and where the next one is wanted. */
export class ChunkHistory {
  /** Where the media that has been loaded without a break starts. */
  startUs: number = 0;
  /** The end of the last chunk, or where loading is to start. */
  nextUs: number = 0;
  /** The chunk that the next one follows, unless loading is to start afresh. */
  last: LoadedChunk | undefined;
  #chunks: LoadedChunk[] = [];

  /** Forgets all. */
  reset(timeUs: number): void {
    this.startUs = timeUs;
    this.restartAt(timeUs);
    this.#chunks = [];
  }

  /** Makes loading go on from an earlier time. */
  restartAt(timeUs: number): void {
    this.#chunks = this.#chunks.filter(({ endUs }) => endUs <= timeUs);
    this.startUs = Math.min(this.startUs, timeUs);
    this.nextUs = timeUs;
    this.last = undefined;
  }

  add(chunk: Chunk, index: number, isGap: boolean): void {
    this.last = { chunk, index, startUs: chunk.startUs, endUs: chunk.endUs, isGap };
    // A switch can bring a chunk that starts before the last one ends, or even before it starts.
    while ((this.#chunks.at(-1)?.startUs ?? -Infinity) >= chunk.startUs) this.#chunks.pop();
    this.#chunks.push(this.last);
    this.nextUs = chunk.endUs;
  }

  /** Drops the chunks that have played. */
  discardTo(timeUs: number): void {
    while ((this.#chunks[0]?.endUs ?? Infinity) < timeUs) this.#chunks.shift();
  }

  /** The chunk that holds a time. */
  at(timeUs: number): LoadedChunk | undefined {
    return this.#chunks.find(({ startUs, endUs }) => startUs <= timeUs && timeUs < endUs);
  }

  /** The chunks that start after a time. */
  after(timeUs: number): LoadedChunk[] {
    return this.#chunks.filter(({ startUs }) => startUs > timeUs);
  }

  /** Makes loading go on from the start of the segment that `chunk` is in, or else of the next. Returns whether it will. */
  reloadFrom(chunk: LoadedChunk): boolean {
    const from = this.#chunks.indexOf(chunk);
    const at = this.#chunks.findIndex((_, i) => i >= from && i > 0 && !this.#chunks[i - 1]!.chunk.isPartial);
    if (at < 0) return false;
    this.#chunks.length = at;
    this.last = this.#chunks[at - 1]!;
    this.nextUs = this.last.endUs;
    return true;
  }

  /** The end of the gap that holds a time, if one does, as far as it is known. */
  findGapEndUs(timeUs: number): number | undefined {
    if (!this.at(timeUs)?.isGap) return undefined;
    return this.after(timeUs).find(({ isGap }) => !isGap)?.startUs ?? this.nextUs;
  }
}
