import type { AudioChunk } from '../audio-processor';

interface Mark {
  readonly frame: number;
  readonly timeUs: number;
  readonly usPerFrame: number;
}

/** Times that were rounded to microseconds still follow on. */
const TOLERANCE_US = 2;

/** Remembers which media each frame of a run of input stands for, so that output made from it later can say so. */
export class InputTimes {
  readonly #sampleRate: number;
  readonly #channelCount: number;
  readonly #marks: Mark[];
  #frameCount: number = 0;

  /** Starts a run in the format of `first`, which is still to be added. */
  constructor({ sampleRate, channels, timeUs, usPerFrame }: AudioChunk) {
    this.#sampleRate = sampleRate;
    this.#channelCount = channels.length;
    this.#marks = [{ frame: 0, timeUs, usPerFrame }];
  }

  /** Whether `chunk` has the format of this run. */
  accepts(chunk: AudioChunk): boolean {
    return chunk.sampleRate === this.#sampleRate && chunk.channels.length === this.#channelCount;
  }

  add({ channels, timeUs, usPerFrame }: AudioChunk): void {
    const frame = this.#frameCount;
    const last = this.#marks.at(-1)!;
    if (usPerFrame !== last.usPerFrame || Math.abs(timeAt(last, frame) - timeUs) > TOLERANCE_US) {
      this.#marks.push({ frame, timeUs, usPerFrame });
    }
    this.#frameCount += channels[0]!.length;
  }

  /**
   * Gives times to output whose first frame stands for input frame `start`, and each of whose frames stands for `step`
   * of them. It is cut wherever the input's times do not follow on. `start` never goes back.
   */
  stamp(channels: readonly Float32Array[], start: number, step: number): AudioChunk[] {
    const marks = this.#marks;
    const frameCount = channels[0]?.length ?? 0;
    const chunks: AudioChunk[] = [];
    for (let from = 0; from < frameCount;) {
      const mark = marks[0]!;
      const nextAt = marks[1] ? Math.ceil((marks[1].frame - start) / step) : Infinity;
      const to = Math.min(nextAt, frameCount);
      if (to > from) {
        chunks.push({
          sampleRate: this.#sampleRate,
          channels: to - from === frameCount ? channels : channels.map((channel) => channel.slice(from, to)),
          timeUs: timeAt(mark, start + from * step),
          usPerFrame: mark.usPerFrame * step,
        });
        from = to;
      }
      if (nextAt < frameCount) marks.shift();
    }
    return chunks;
  }
}

function timeAt(mark: Mark, frame: number): number {
  return mark.timeUs + (frame - mark.frame) * mark.usPerFrame;
}
