import type { MediaClock, RendererHost } from '../renderer/renderer';
import type { SinkWriter } from './sink-writer';

/** Sound that is at most this late, in real time, may still be played whole, while the position waits for it. */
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
  readonly #writer: SinkWriter;
  readonly #host: RendererHost;
  #state: 'idle' | 'scheduled' | 'leading' = 'idle';
  /** The position at the last stop. Sound runs on for the output's latency, but a paused position must not. */
  #stoppedAtUs: number | undefined;
  #resumed: { readonly atMs: number; readonly timeUs: number; readonly frame: number } | undefined;

  constructor(writer: SinkWriter, host: RendererHost) {
    this.#writer = writer;
    this.#host = host;
  }

  get isLeading(): boolean {
    return this.#state === 'leading';
  }

  get positionUs(): number | undefined {
    if (this.#state !== 'leading' || this.#writer.sink.status.state !== 'ready') return undefined;
    if (this.#stoppedAtUs !== undefined) return this.#stoppedAtUs;
    const frame = this.#writer.sink.playedFrames;
    const heardUs = this.#writer.timeOf(frame);
    const resumed = this.#resumed;
    if (resumed?.frame !== frame) return heardUs;
    // Until the sound is back, go over what was heard after the stop, rather than jump to its end and wait there.
    return Math.min(
      heardUs,
      resumed.timeUs + Math.round((this.#host.clock.nowMs() - resumed.atMs) * 1000 * this.#speed),
    );
  }

  /** Takes or keeps the lead if it can. `mayLead` is false when the position will not wait for the sound. */
  start(positionUs: number, mayLead: boolean): void {
    if (this.#writer.sink.status.state !== 'ready') return this.release();
    const frame = this.#writer.sink.playedFrames;
    if (this.#state !== 'leading') {
      const lateUs = (positionUs - this.#writer.dueTimeOf(frame)) / this.#speed;
      if (!mayLead || !this.#writer.hasWritten || lateUs < -MAX_EARLY_US || lateUs > MAX_LATE_US) return;
    }
    const timeUs = this.#stoppedAtUs;
    this.#resumed = timeUs === undefined ? undefined : { atMs: this.#host.clock.nowMs(), timeUs, frame };
    this.#stoppedAtUs = undefined;
    this.#state = 'leading';
    this.#writer.sink.play();
  }

  /** Brings sound that does not lead in at the moving position. Returns when to call again, if that is known. */
  follow(positionUs: number): number | undefined {
    if (this.#state === 'leading' || !this.#writer.hasWritten) return undefined;
    const frame = this.#writer.sink.playedFrames;
    const timeUs = this.#writer.dueTimeOf(frame);
    if (this.#state === 'idle') {
      this.#state = 'scheduled';
      this.#writer.sink.play({ frame, atMs: this.#host.clock.nowMs() + (timeUs - positionUs) / 1000 / this.#speed });
    } else if (!this.#writer.sink.isAwaitingSchedule) {
      this.#state = 'leading';
      return undefined;
    }
    return Math.max(timeUs, positionUs) + Math.ceil(POLL_US * this.#speed);
  }

  stop(): void {
    this.#stoppedAtUs = this.positionUs;
    if (this.#stoppedAtUs === undefined) this.release();
    else this.#writer.sink.pause();
  }

  /** Gives up the lead, and pauses the sink. */
  release(): void {
    if (this.#state !== 'idle') this.#writer.sink.pause();
    this.#state = 'idle';
    this.#stoppedAtUs = undefined;
    this.#resumed = undefined;
  }

  get #speed(): number {
    return this.#host.settings.playbackParameters.speed;
  }
}
