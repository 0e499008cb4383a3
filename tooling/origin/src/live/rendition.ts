import type { Broadcast } from './broadcast';
import type { Loop } from './loop';
import type { Muxer } from './muxer';

/** One sequence of segments in a broadcast: a quality, or the sound alone. */
export class Rendition {
  readonly name: string;
  /** Its tracks, the picture first. */
  readonly loops: readonly [Loop, ...Loop[]];
  readonly muxer: Muxer;
  readonly #broadcast: Broadcast;
  /** By the place of a part in each loop, so there are only so many. */
  readonly #sizes: Map<string, number> = new Map();

  constructor(name: string, loops: readonly [Loop, ...Loop[]], muxer: Muxer, broadcast: Broadcast) {
    this.name = name;
    this.loops = loops;
    this.muxer = muxer;
    this.#broadcast = broadcast;
  }

  /** The highest bitrate of a segment in the first lap. */
  get peakBitsPerSecond(): number {
    const { segmentMs, partsPerSegment } = this.#broadcast;
    const sizes = Array.from({ length: Math.ceil(this.loops[0].lapMs / segmentMs) }, (_, segment) =>
      this.sizeOf(segment * partsPerSegment, partsPerSegment),
    );
    return Math.ceil((Math.max(...sizes) * 8000) / segmentMs);
  }

  /** The bytes of a part, whether or not it has been published. */
  read(part: number): Uint8Array {
    const { partMs, partsPerSegment } = this.#broadcast;
    const timestampOffsetMs = this.#broadcast.timestampOffsetMsOf(Math.floor(part / partsPerSegment));
    return this.muxer.mux({ number: part, startMs: part * partMs, endMs: (part + 1) * partMs, timestampOffsetMs });
  }

  /** The size of a run of parts. */
  sizeOf(first: number, count: number = 1): number {
    let total = 0;
    for (let part = first; part < first + count; part++) {
      const key = this.loops.map(({ lapMs }) => (part * this.#broadcast.partMs) % lapMs).join();
      const size = this.#sizes.get(key) ?? this.read(part).length;
      this.#sizes.set(key, size);
      total += size;
    }
    return total;
  }

  /** The timestamp of a segment's first sample, in its first track's ticks. */
  timeOf(segment: number): number {
    const offsetMs = this.#broadcast.timestampOffsetMsOf(segment);
    return this.#ticksBefore(segment) + Math.round((offsetMs * this.loops[0].timescale) / 1000);
  }

  /** The segment since the last restart that starts at exactly this timestamp, if any. */
  segmentAt(time: number): number | undefined {
    const { baseSegment, segmentMs } = this.#broadcast;
    const timeMs = (time * 1000) / this.loops[0].timescale - this.#broadcast.timestampOffsetMsOf(baseSegment);
    const segment = Math.round(timeMs / segmentMs);
    return segment >= 0 && this.timeOf(segment) === time ? segment : undefined;
  }

  /** The lengths in ticks of the segments from one number up to another, with equal neighbours counted together. */
  runsOf(first: number, end: number): { duration: number; count: number }[] {
    const runs: { duration: number; count: number }[] = [];
    for (let segment = first; segment < end; segment++) {
      const duration = this.#ticksBefore(segment + 1) - this.#ticksBefore(segment);
      const last = runs.at(-1);
      if (last?.duration === duration) last.count++;
      else runs.push({ duration, count: 1 });
    }
    return runs;
  }

  /** Whether a part can be decoded with none before it. */
  isIndependent(part: number): boolean {
    const [loop] = this.loops;
    return loop.sample(loop.numberAt(part * this.#broadcast.partMs)).isKeyframe;
  }

  #ticksBefore(segment: number): number {
    const [loop] = this.loops;
    return loop.decodeTimeOf(loop.numberAt(segment * this.#broadcast.segmentMs));
  }
}
