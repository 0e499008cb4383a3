import type { Clock } from '@exoweb/common';
import type { MediaClock } from '../renderer/renderer';
import type { AudioSink } from './audio-sink';
import type { SinkWriter } from './sink-writer';

/** Sound that is at most this far behind the position may still be played whole, while the position waits for it. */
export const MAX_LATE_US: number = 100_000;
/** Sound that is further ahead of the position than rounding explains has to wait for its time. */
const MAX_EARLY_US = 1000;
/** How often to look whether scheduled sound has begun. */
const POLL_US = 20_000;

/**
 * Starts and stops the sink, and is the media clock. Sound either leads, and the position is what is heard, or it has
 * to come in at a position that is moving without it, and leads from then on.
 *
 * ```
 * idle --start, with sound queued at the position------------> leading
 *      --follow--> scheduled --the first frame is heard------>
 * ```
 */
export class AudioClock implements MediaClock {
  readonly #sink: AudioSink;
  readonly #writer: SinkWriter;
  readonly #clock: Clock;
  #state: 'idle' | 'scheduled' | 'leading' = 'idle';
  /** The position at the last stop. Sound runs on for the output's latency, but a paused position must not. */
  #stoppedAtUs: number | undefined;
  #resumed: { readonly atMs: number; readonly timeUs: number; readonly frame: number } | undefined;

  constructor(sink: AudioSink, writer: SinkWriter, clock: Clock) {
    this.#sink = sink;
    this.#writer = writer;
    this.#clock = clock;
  }

  get isLeading(): boolean {
    return this.#state === 'leading';
  }

  get positionUs(): number | undefined {
    if (this.#state !== 'leading' || this.#sink.status.state !== 'ready') return undefined;
    if (this.#stoppedAtUs !== undefined) return this.#stoppedAtUs;
    const frame = this.#sink.playedFrames;
    const heardUs = this.#writer.timeOf(frame);
    const resumed = this.#resumed;
    if (resumed?.frame !== frame) return heardUs;
    // Until the sound is back, go over what was heard after the stop, rather than jump to its end and wait there.
    return Math.min(heardUs, resumed.timeUs + Math.round((this.#clock.nowMs() - resumed.atMs) * 1000));
  }

  /** Takes or keeps the lead if it can. `mayLead` is false when the position will not wait for the sound. */
  start(positionUs: number, mayLead: boolean): void {
    if (this.#sink.status.state !== 'ready') return this.release();
    const frame = this.#sink.playedFrames;
    if (this.#state !== 'leading') {
      const lateUs = positionUs - this.#writer.timeOf(frame);
      if (!mayLead || !this.#writer.hasWritten || lateUs < -MAX_EARLY_US || lateUs > MAX_LATE_US) return;
    }
    const timeUs = this.#stoppedAtUs;
    this.#resumed = timeUs === undefined ? undefined : { atMs: this.#clock.nowMs(), timeUs, frame };
    this.#stoppedAtUs = undefined;
    this.#state = 'leading';
    this.#sink.play();
  }

  /** Brings sound that does not lead in at the moving position. Returns when to call again, if that is known. */
  follow(positionUs: number): number | undefined {
    if (this.#state === 'leading' || !this.#writer.hasWritten) return undefined;
    const frame = this.#sink.playedFrames;
    const timeUs = this.#writer.timeOf(frame);
    if (this.#state === 'idle') {
      this.#state = 'scheduled';
      this.#sink.play({ frame, atMs: this.#clock.nowMs() + (timeUs - positionUs) / 1000 });
    } else if (!this.#sink.isAwaitingSchedule) {
      this.#state = 'leading';
      return undefined;
    }
    return Math.max(timeUs, positionUs) + POLL_US;
  }

  stop(): void {
    this.#stoppedAtUs = this.positionUs;
    if (this.#stoppedAtUs === undefined) this.release();
    else this.#sink.pause();
  }

  /** Gives up the lead, and pauses the sink. */
  release(): void {
    if (this.#state !== 'idle') this.#sink.pause();
    this.#state = 'idle';
    this.#stoppedAtUs = undefined;
    this.#resumed = undefined;
  }
}
