import type { Sample } from '@exoweb/common';
import { EbmlError } from '@exoweb/webm-parser';
import type { TrackOutput } from '../extractor';
import { decodeFrame } from './content-encoding';
import type { Origin } from './opening';
import { additionOf, type StoredBlock } from './stored-block';
import { AudioTiming, TextTiming, VideoTiming, type Timing } from './timing';
import type { TrackEntry } from './track-entry';

/** What a TrackReader needs beside its TrackEntry. */
export interface TrackReaderOptions {
  readonly output: TrackOutput;
  readonly tickUs: number;
  readonly origin: Origin;
  /** Whether the format that was declared is final. */
  readonly hasFormat: boolean;
  /** The time that frames and packets are counted from. By default that of the first block. */
  readonly anchorUs?: number;
}

// About 35 years, which leaves room to add times up and keep them exact.
const MAX_TIME_US: number = 2 ** 50;

/** Turns the blocks of one track into samples. */
export class TrackReader {
  readonly entry: TrackEntry;
  readonly output: TrackOutput;
  readonly timing: Timing;
  readonly preRollUs: number;
  readonly #tickUs: number;
  readonly #originTicks: number;
  #hasFormat: boolean;
  #needsKeyframe: boolean = false;

  constructor(entry: TrackEntry, { output, tickUs, origin, hasFormat, anchorUs }: TrackReaderOptions) {
    this.entry = entry;
    this.output = output;
    const { audio, text, defaultDurationUs } = entry;
    if (audio) this.timing = new AudioTiming(tickUs, defaultDurationUs, audio, anchorUs);
    else if (text) this.timing = new TextTiming(defaultDurationUs, origin.videoShiftUs);
    else this.timing = new VideoTiming(tickUs, defaultDurationUs, origin.videoShiftUs, anchorUs);
    this.preRollUs = entry.audio?.preRollUs ?? 0;
    this.#tickUs = tickUs;
    this.#originTicks = origin.ticks;
    this.#hasFormat = hasFormat;
  }

  /** The period's time for a block that the container puts at `ticks`. */
  timeOf(ticks: number): number {
    return this.timing.timeOf((ticks - this.#originTicks) * this.#tickUs);
  }

  /** The samples of the next block. Throws an EbmlError if it is damaged. */
  read(block: StoredBlock): Sample[] {
    const { audio, text, encoding, formatFromKeyframe } = this.entry;
    // Every audio packet or subtitle will do as a start, and some recorders flag none.
    const isKeyframe = block.isKeyframe || audio !== undefined || text !== undefined;
    if (this.#needsKeyframe && !isKeyframe) return [];

    const stated = {
      timeUs: (block.ticks - this.#originTicks) * this.#tickUs,
      durationUs: block.durationTicks === undefined ? undefined : block.durationTicks * this.#tickUs,
      discardPaddingUs: block.discardPaddingNs / 1000,
    };
    if (Math.abs(stated.timeUs) + (stated.durationUs ?? 0) > MAX_TIME_US) {
      throw new EbmlError('invalid-value', 'a block has an impossible time');
    }
    const frames = block.frames.map((frame) => decodeFrame(frame, encoding));
    this.#needsKeyframe = false;
    if (!this.#hasFormat && isKeyframe) {
      this.#hasFormat = true;
      const format = formatFromKeyframe?.(frames[0]!.data);
      if (format) this.output.format(format);
    }

    const samples: Sample[] = [];
    this.timing.place(stated, frames).forEach(({ timeUs, durationUs, trimEndFrames }, i) => {
      const { data: frame, encryption } = frames[i]!;
      const data = text ? text.toSampleData(frame, additionOf(block)) : frame;
      // Decoders take an empty packet for an error, or for the end.
      if (data.length === 0) return;
      const sample: { -readonly [Key in keyof Sample]: Sample[Key] } = {
        timeUs,
        isKeyframe: isKeyframe && (i === 0 || audio !== undefined || text !== undefined),
        data,
      };
      if (durationUs !== undefined) sample.durationUs = durationUs;
      if (trimEndFrames > 0) sample.trimEndFrames = trimEndFrames;
      if (encryption) sample.encryption = encryption;
      samples.push(sample);
    });
    return samples;
  }

  /** Says that blocks have been passed over, so that nothing can be decoded before the next keyframe. */
  reset(): void {
    this.#needsKeyframe = true;
    this.timing.reset();
  }
}
