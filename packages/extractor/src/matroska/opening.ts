import type { Format } from '@exoweb/common';
import { decodeFrame } from './content-encoding';
import type { StoredBlock } from './stored-block';
import type { TrackEntry } from './track-entry';

/** How the container's times relate to the period's. */
export interface Origin {
  /** The container's time for the start of the period. */
  readonly ticks: number;
  /** How much later than the audio the muxer put the video by mistake. */
  readonly videoShiftUs: number;
  /** How much of the stated duration is the priming of an audio decoder. */
  readonly primingUs: number;
}

// A track that has not begun within these limits is not waited for.
const MAX_SPAN_US: number = 500_000;
const MAX_BLOCKS: number = 256;
const MAX_BYTES: number = 16 * 1024 * 1024;
const FRAME_OVERHEAD_BYTES: number = 256;

/** Gathers the first block of each audio and video track, which tell what the headers do not: where time starts, and some formats. */
export class Opening {
  /** Every block so far, to be emitted once the opening is complete. */
  readonly blocks: StoredBlock[] = [];
  readonly #trackCount: number;
  readonly #tickUs: number;
  readonly #firstTicks: Map<TrackEntry, number> = new Map();
  readonly #formats: Map<TrackEntry, Format | undefined> = new Map();
  #bytes: number = 0;
  #count: number = 0;
  #startTicks: number | undefined;

  constructor(entries: readonly TrackEntry[], tickUs: number) {
    this.#trackCount = entries.filter(({ text }) => !text).length;
    this.#tickUs = tickUs;
  }

  /** Takes a block of `entry`, and returns whether the opening is now complete. */
  add(entry: TrackEntry, block: StoredBlock): boolean {
    this.blocks.push(block);
    for (const frame of block.frames) this.#bytes += frame.length + FRAME_OVERHEAD_BYTES;
    if (entry.text) return this.#bytes >= MAX_BYTES;
    this.#startTicks ??= block.ticks;
    this.#count++;
    if (!this.#firstTicks.has(entry)) this.#firstTicks.set(entry, block.ticks);
    if (!this.#formats.has(entry) && (block.isKeyframe || !entry.formatFromKeyframe)) {
      this.#formats.set(entry, entry.formatFromKeyframe?.(decodeFrame(block.frames[0]!, entry.encoding).data));
    }
    return (
      this.#formats.size === this.#trackCount ||
      (block.ticks - this.#startTicks) * this.#tickUs > MAX_SPAN_US ||
      this.#count >= MAX_BLOCKS ||
      this.#bytes >= MAX_BYTES
    );
  }

  /** The format that the track's first keyframe gave, if it was needed and has come. */
  formatOf(entry: TrackEntry): Format | undefined {
    return this.#formats.get(entry);
  }

  /** Where time starts, by the blocks so far. */
  origin(): Origin {
    const firsts = [...this.#firstTicks];
    // A recording or a cut from a broadcast starts anywhere. Blocks before zero are there to prime a decoder.
    const ticks = firsts.length === 0 ? 0 : Math.max(0, Math.min(...this.#firstTicks.values()));
    const delaysUs = firsts.map(([{ audio }, first]) => (first === ticks ? (audio?.delayUs ?? 0) : 0));
    const delayUs = Math.max(0, ...delaysUs);
    const firstVideoTicks = firsts.find(([{ audio }]) => !audio)?.[1];
    if (firstVideoTicks === undefined) return { ticks, videoShiftUs: 0, primingUs: delayUs };
    // ffmpeg 5 makes room for the audio's priming by moving every track, though CodecDelay moves only the audio back.
    const videoStartUs = (firstVideoTicks - ticks) * this.#tickUs;
    const isShifted = videoStartUs > 0 && Math.abs(videoStartUs - delayUs) < this.#tickUs;
    return { ticks, videoShiftUs: isShifted ? videoStartUs : 0, primingUs: isShifted ? delayUs : 0 };
  }
}
