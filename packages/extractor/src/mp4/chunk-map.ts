import { viewOf } from '../io/byte-reader';
import { malformed } from '../io/malformed';
import { fullBoxReader, type Box } from './boxes';
import { RunIndex } from './run-table';

/** A packet's place in its chunk. Samples are numbered as in the file's tables, from zero. */
export interface PacketPlace {
  readonly chunkPosition: number;
  readonly chunkFirstSample: number;
  readonly firstSample: number;
  readonly sampleCount: number;
  readonly descriptionIndex: number;
}

/**
 * The `stsc` box with `stco` or `co64`, read where they lie. It divides each chunk into packets of `samplesPerPacket`
 * samples, which is one but for uncompressed sound.
 */
export class ChunkMap {
  readonly #entries: DataView;
  readonly #offsets: DataView;
  readonly #hasLongOffsets: boolean;
  readonly #samplesPerPacket: number;
  readonly #samples: RunIndex;
  readonly #packets: RunIndex;

  constructor(stsc: Box, offsets: Box, samplesPerPacket: number) {
    this.#samplesPerPacket = samplesPerPacket;
    this.#hasLongOffsets = offsets.type === 'co64';
    const offsetReader = fullBoxReader(offsets);
    const chunkCount = offsetReader.uint32();
    this.#offsets = viewOf(offsetReader.bytes(chunkCount * (this.#hasLongOffsets ? 8 : 4)));
    const entryReader = fullBoxReader(stsc);
    const runCount = entryReader.uint32();
    this.#entries = viewOf(entryReader.bytes(12 * runCount));

    const startOf = (run: number): number =>
      run < runCount ? Math.min(this.#firstChunk(run), chunkCount) : chunkCount;
    const chunksIn = (run: number): number => {
      const count = startOf(run + 1) - startOf(run);
      if (count < 0 || (run === 0 && startOf(0) !== 0)) throw malformed('the chunks of the stsc box are out of order');
      return count;
    };
    this.#samples = new RunIndex(runCount, (run) => chunksIn(run) * this.#samplesPerChunk(run));
    this.#packets =
      samplesPerPacket === 1
        ? this.#samples
        : new RunIndex(runCount, (run) => chunksIn(run) * this.#packetsPerChunk(run));
  }

  get sampleCount(): number {
    return this.#samples.itemCount;
  }

  get packetCount(): number {
    return this.#packets.itemCount;
  }

  placeOf(packet: number): PacketPlace {
    const run = this.#packets.runOf(packet);
    const packetInRun = packet - this.#packets.startOf(run);
    const chunkInRun = Math.floor(packetInRun / this.#packetsPerChunk(run));
    const sampleInChunk = (packetInRun % this.#packetsPerChunk(run)) * this.#samplesPerPacket;
    const chunkFirstSample = this.#samples.startOf(run) + chunkInRun * this.#samplesPerChunk(run);
    return {
      chunkPosition: this.#positionOf(this.#firstChunk(run) + chunkInRun),
      chunkFirstSample,
      firstSample: chunkFirstSample + sampleInChunk,
      sampleCount: Math.min(this.#samplesPerPacket, this.#samplesPerChunk(run) - sampleInChunk),
      descriptionIndex: this.#entries.getUint32(12 * run + 8) - 1,
    };
  }

  #firstChunk(run: number): number {
    return this.#entries.getUint32(12 * run) - 1;
  }

  #samplesPerChunk(run: number): number {
    return this.#entries.getUint32(12 * run + 4);
  }

  #packetsPerChunk(run: number): number {
    return Math.ceil(this.#samplesPerChunk(run) / this.#samplesPerPacket);
  }

  #positionOf(chunk: number): number {
    if (!this.#hasLongOffsets) return this.#offsets.getUint32(4 * chunk);
    return this.#offsets.getUint32(8 * chunk) * 2 ** 32 + this.#offsets.getUint32(8 * chunk + 4);
  }
}
