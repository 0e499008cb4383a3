/** From `frame` on, each frame of the sink stands for `usPerFrame` of media. */
export interface PositionMark {
  readonly frame: number;
  readonly timeUs: number;
  readonly usPerFrame: number;
}

/** Turns a sink's frame numbers into renderer time. */
export class PositionMap {
  readonly #marks: PositionMark[];

  /** Every frame is at `timeUs` until a mark is added. */
  constructor(timeUs: number) {
    this.#marks = [{ frame: 0, timeUs, usPerFrame: 0 }];
  }

  /** Adds a mark after all the others, unless it only says what they do. */
  add(mark: PositionMark): void {
    const last = this.#marks.at(-1)!;
    const isImplied = last.usPerFrame === mark.usPerFrame && Math.abs(project(last, mark.frame) - mark.timeUs) < 1;
    if (!isImplied) this.#marks.push(mark);
  }

  /** The time of a frame that is no earlier than any asked for before. */
  timeOf(frame: number): number {
    while (this.#marks[1] && this.#marks[1].frame <= frame) this.#marks.shift();
    return Math.round(project(this.#marks[0]!, frame));
  }
}

function project(mark: PositionMark, frame: number): number {
  return mark.timeUs + (frame - mark.frame) * mark.usPerFrame;
}
