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
    this.#entries = viewOf(entryReader.bytes(12 * entryReader.uint32()));
    this.#samples = indexRuns(this.#entries, chunkCount, 1);
    this.#packets = samplesPerPacket === 1 ? this.#samples : indexRuns(this.#entries, chunkCount, samplesPerPacket);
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

  /** The number of samples in each chunk. */
  chunkLengths(): number[] {
    const lengths: number[] = [];
    for (let sample = 0; sample < this.sampleCount; sample += lengths.at(-1)!) {
      lengths.push(this.#samplesPerChunk(this.#samples.runOf(sample)));
    }
    return lengths;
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

/** Counts the packets in front of each entry of an `stsc` box. */
function indexRuns(entries: DataView, chunkCount: number, samplesPerPacket: number): RunIndex {
  const runCount = entries.byteLength / 12;
  const starts = new Float64Array(runCount + 1);
  let isInOrder = runCount === 0 || chunkCount === 0 || entries.getUint32(0) === 1;
  for (let run = 1, chunk = 0, total = 0; run <= runCount && isInOrder; run++) {
    const nextChunk = run < runCount ? Math.min(entries.getUint32(12 * run) - 1, chunkCount) : chunkCount;
    starts[run] = total += (nextChunk - chunk) * Math.ceil(entries.getUint32(12 * run - 8) / samplesPerPacket);
    isInOrder = nextChunk >= chunk;
    chunk = nextChunk;
  }
  if (!isInOrder) throw malformed('the chunks of the stsc box are out of order');
  return new RunIndex(starts);
}
