import type { Clock } from '@exoweb/common';

/** A position that the host reported, and how it moves from there. */
export interface PositionAnchor {
  readonly positionMs: number;
  /** In the page's time. */
  readonly atMs: number;
  /** Zero unless playing. */
  readonly speed: number;
  readonly limitMs: number;
}

/** The position from one discontinuity to the next: extrapolated from the latest anchor, and never going back. */
export class PositionRun {
  readonly #clock: Clock;
  #anchor: PositionAnchor;
  #lastReadMs: number = -Infinity;

  constructor(clock: Clock, anchor: PositionAnchor) {
    this.#clock = clock;
    this.#anchor = anchor;
  }

  /** If the reported position is behind what has been shown, this stands still until playback catches up. */
  readonly read = (): number => {
    this.#lastReadMs = Math.max(this.#lastReadMs, this.#extrapolate(this.#anchor));
    return this.#lastReadMs;
  };

  /** How far what has been shown is ahead of where `anchor` puts playback now. */
  leadOver(anchor: PositionAnchor): number {
    return Math.min(this.#lastReadMs, anchor.limitMs) - this.#extrapolate(anchor);
  }

  /** The same run in a window that starts later. This one stays as it is, for the states that show the old window. */
  slide(byMs: number): PositionRun {
    const { positionMs, limitMs } = this.#anchor;
    const run = new PositionRun(this.#clock, {
      ...this.#anchor,
      positionMs: positionMs - byMs,
      limitMs: limitMs - byMs,
    });
    run.#lastReadMs = this.#lastReadMs - byMs;
    return run;
  }

  correct(anchor: PositionAnchor): void {
    this.#anchor = anchor;
    // A duration that shrinks takes the position back, and growing again must not bring the old one out.
    this.#lastReadMs = Math.min(this.#lastReadMs, anchor.limitMs);
  }

  #extrapolate({ positionMs, atMs, speed, limitMs }: PositionAnchor): number {
    return Math.min(positionMs + Math.max(0, this.#clock.nowMs() - atMs) * speed, limitMs);
  }
}
