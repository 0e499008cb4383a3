import type { ExtractorOutput, TrackOutput } from '../extractor';
import { ByteReader } from '../io/byte-reader';
import { malformed, unlessMalformed } from '../io/malformed';
import type { Fragment } from './fragment';
import type { Track } from './movie';
import { ticksToUs } from './ticks';
import type { TopLevelBox } from './top-level-boxes';

type EventOutput = Pick<ExtractorOutput, 'addTrack' | 'warning'>;

/** Writes `emsg` boxes to a track of their own, which it declares when it meets the first. */
export class EventWriter {
  readonly #output: EventOutput;
  #track: TrackOutput | undefined;
  #hasWarned: boolean = false;

  constructor(output: EventOutput) {
    this.#output = output;
  }

  /**
   * `startUs` is the media's time at the start of the boxes' segment, and `originUs` the one that becomes zero. Both
   * count from `epochSeconds`.
   */
  write(boxes: readonly TopLevelBox[], startUs: number, originUs: number, epochSeconds: bigint = 0n): void {
    for (const { body, bytes } of boxes) {
      const timeUs = (unlessMalformed(() => readTimeUs(body, startUs, epochSeconds)) ?? NaN) - originUs;
      if (Number.isSafeInteger(timeUs)) {
        this.#track ??= this.#output.addTrack({ type: 'metadata', codec: 'emsg', id: 'emsg' });
        this.#track.sample({ timeUs, isKeyframe: true, data: bytes });
      } else if (!this.#hasWarned) {
        this.#hasWarned = true;
        this.#output.warning(malformed('an emsg box is damaged, and is left out'));
      }
    }
  }
}

/**
 * When a fragment's first audio or video is presented, on the media's own timeline with edits applied. `epochsUs` has
 * what was left out of each track's times.
 */
export function earliestTimeUs({ lists }: Fragment, epochsUs?: ReadonlyMap<Track, number>): number {
  let earliestUs = Infinity;
  const hasMain = [...lists.keys()].some(({ isSparse }) => !isSparse);
  for (const [track, list] of lists) {
    const { edit, timescale, isSparse } = track;
    if (isSparse && hasMain) continue;
    let earliest = Infinity;
    for (const { time } of list.from(0)) earliest = Math.min(earliest, time);
    const startUs = ticksToUs(Math.max(0, earliest - edit.start) + edit.delay, timescale);
    earliestUs = Math.min(earliestUs, startUs + (epochsUs?.get(track) ?? 0));
  }
  return earliestUs;
}

function readTimeUs(body: Uint8Array, startUs: number, epochSeconds: bigint): number | undefined {
  const reader = new ByteReader(body, 'the emsg box');
  const version = reader.uint32() >>> 24;
  // Version 0 starts with two strings.
  if (version === 0) for (let left = 2; left > 0;) if (reader.uint8() === 0) left--;
  const timescale = reader.uint32();
  if (timescale === 0 || version > 1) return undefined;
  if (version === 0) return startUs + ticksToUs(reader.uint32(), timescale);
  const ticks = (BigInt(reader.uint32()) << 32n) + BigInt(reader.uint32()) - epochSeconds * BigInt(timescale);
  return Number((ticks * 1_000_000n + BigInt(timescale >>> 1)) / BigInt(timescale));
}
