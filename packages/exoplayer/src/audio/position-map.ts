/** From `frame` on, each frame of the sink stands for `usPerFrame` of media. */
export interface PositionMark {
  readonly frame: number;
  readonly timeUs: number;
  readonly usPerFrame: number;
}

/** Turns a sink's frame numbers into renderer time. */
export class PositionMap {
  #marks: PositionMark[];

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

  /** The time of a frame that has not been forgotten. */
  timeOf(frame: number): number {
    const marks = this.#marks;
    let index = 0;
    while ((marks[index + 1]?.frame ?? Infinity) <= frame) index++;
    return Math.round(project(marks[index]!, frame));
  }

  forgetBefore(frame: number): void {
    while (this.#marks[1] && this.#marks[1].frame <= frame) this.#marks.shift();
  }

  /** Puts `next` in from `frame` on, and leads up to it evenly from `bridgeFrame`, so that time does not jump. */
  splice(bridgeFrame: number, frame: number, next: PositionMap): void {
    const timeUs = this.timeOf(bridgeFrame);
    const usPerFrame = Math.max(0, next.#marks[0]!.timeUs - timeUs) / (frame - bridgeFrame);
    this.#marks = [
      ...this.#marks.filter((mark) => mark.frame < bridgeFrame),
      { frame: bridgeFrame, timeUs, usPerFrame },
      ...next.#marks.map((mark) => ({ ...mark, frame: mark.frame + frame })),
    ];
  }

  /** How many frames after `frame` time gets `leadUs` ahead of a steady `usPerFrame`. It may be never. */
  framesUntilAhead(frame: number, usPerFrame: number, leadUs: number): number {
    const limit = { frame, timeUs: this.timeOf(frame) + leadUs, usPerFrame };
    for (const [index, mark] of this.#marks.entries()) {
      const start = Math.max(frame, mark.frame);
      const roomUs = project(limit, start) - project(mark, start);
      const found = roomUs <= 0 ? start : start + roomUs / Math.max(0, mark.usPerFrame - usPerFrame);
      if (found < (this.#marks[index + 1]?.frame ?? Infinity)) return found - frame;
    }
    return Infinity;
  }
}

function project(mark: PositionMark, frame: number): number {
  return mark.timeUs + (frame - mark.frame) * mark.usPerFrame;
}
