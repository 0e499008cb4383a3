import { msToUs, type PeriodPosition, type Player } from '@exoweb/common';
import { isAtLiveEdge, type Span } from './span';

/** Seeks within a span. The end of a live one is the stream's own idea of live. */
export function seekWithin(player: Player, span: Span, positionMs: number): void {
  const goesLive = isAtLiveEdge(span, positionMs) && player.availableCommands.has('seekToDefaultPosition');
  if (goesLive) player.seekToDefaultPosition();
  else player.seekTo(Math.min(Math.max(positionMs, span.startMs), span.endMs));
}

/** A run of seeks from one drag or held key, with the player in scrubbing mode until it is over. */
export class Scrub {
  readonly #player: Player;
  readonly #wasScrubbing: boolean;
  /** In terms of a period, as a live window slides. */
  readonly #origin: PeriodPosition;
  #soughtMs: number | undefined;

  constructor(player: Player) {
    const { currentTimeline, currentMediaItemIndex, currentPositionMs } = player;
    this.#player = player;
    this.#wasScrubbing = player.scrubbingModeEnabled;
    this.#origin = currentTimeline.getPeriodPosition(currentMediaItemIndex, msToUs(currentPositionMs));
  }

  moveTo(span: Span, positionMs: number): void {
    // A player that cannot pace seeks would show nothing for a flood of them, so it gets only the last.
    if (!this.#player.availableCommands.has('setScrubbingModeEnabled')) return;
    if (!this.#player.scrubbingModeEnabled) this.#player.setScrubbingModeEnabled(true);
    this.#seek(span, positionMs);
  }

  finishAt(span: Span, positionMs: number): void {
    this.#seek(span, positionMs);
    this.stop();
  }

  /** Goes back to where it began. */
  cancel(): void {
    const period = this.#player.currentTimeline.getPeriodByUid(this.#origin.periodUid);
    if (period && this.#soughtMs !== undefined) {
      this.#player.seekTo(Math.max(0, period.positionInWindowUs + this.#origin.positionUs) / 1000);
    }
    this.stop();
  }

  /** Stays where it is. */
  stop(): void {
    if (!this.#wasScrubbing && this.#player.scrubbingModeEnabled) this.#player.setScrubbingModeEnabled(false);
  }

  #seek(span: Span, positionMs: number): void {
    // A live edge that has crept on since the press is no reason to seek again at the release.
    const isSame = this.#soughtMs !== undefined && Math.abs(positionMs - this.#soughtMs) < (span.isLive ? 500 : 1e-3);
    if (isSame) return;
    this.#soughtMs = positionMs;
    seekWithin(this.#player, span, positionMs);
  }
}
