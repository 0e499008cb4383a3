import type { Loop, LoopSample } from './loop';
import type { Muxer, Slice } from './muxer';

const DEFAULT_BASE_IS_MOOF: number = 0x02_0000;
/** Version 1, with a data offset and each sample's duration, size, flags and signed delay. */
const FULL_RUN: number = 0x0100_0f01;
const SYNC_SAMPLE: number = 0x0200_0000;
const OTHER_SAMPLE: number = 0x0101_0000;
/** The bytes from the start of a fragment to its samples, but for the table of them. */
const HEADER_BYTES: number = 96;

/** Packages one track as CMAF chunks, a fragment to a slice. */
export class Fmp4Muxer implements Muxer {
  readonly extension: string = 'm4s';
  readonly init: Uint8Array;
  readonly #loop: Loop;

  constructor(loop: Loop) {
    this.#loop = loop;
    this.init = loop.init;
  }

  mux({ number, startMs, endMs, timestampOffsetMs }: Slice): Uint8Array {
    const loop = this.#loop;
    const first = loop.numberAt(startMs);
    const samples = Array.from({ length: loop.numberAt(endMs) - first }, (_, i) => loop.sample(first + i));
    const time = loop.decodeTimeOf(first) + Math.round((timestampOffsetMs * loop.timescale) / 1000);
    const run = [FULL_RUN, samples.length, HEADER_BYTES + 16 * samples.length, ...samples.flatMap(describe)];
    const track = box('traf', [
      box('tfhd', [words([DEFAULT_BASE_IS_MOOF, 1])]),
      box('tfdt', [words([0x0100_0000, Math.floor(time / 2 ** 32), time])]),
      box('trun', [words(run)]),
    ]);
    const data = samples.map((sample) => sample.data);
    return Buffer.concat([box('moof', [box('mfhd', [words([0, number + 1])]), track]), box('mdat', data)]);
  }
}

function describe({ duration, data, isKeyframe, delay }: LoopSample): number[] {
  return [duration, data.length, isKeyframe ? SYNC_SAMPLE : OTHER_SAMPLE, delay];
}

function words(values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value >>> 0, 4 * i));
  return bytes;
}

function box(type: string, parts: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(`size${type}`), ...parts]);
  bytes.writeUInt32BE(bytes.length);
  return bytes;
}
