import type { Format, FormatSupport, MediaItem, PlaybackSuppressionReason, TrackType } from '@exoweb/common';
import { BaseRenderer, type MediaClock, type PlayerMessage, type StreamSample } from '@exoweb/exoplayer';

/** How a fake renderer behaves. */
export interface FakeRendererOptions {
  /** By default, every format is supported. */
  readonly supportsFormat?: (format: Format) => FormatSupport | Promise<FormatSupport>;
  /** How far ahead of the position it reads. 200 ms by default. */
  readonly readAheadUs?: number;
}

/** A sample that a fake renderer has presented. */
export interface PresentedSample {
  /** In its period's time. */
  readonly sample: StreamSample;
  readonly mediaItem: MediaItem;
  /** When it was presented, by the player's Clock. */
  readonly atMs: number;
}

interface Pending extends Omit<PresentedSample, 'atMs'> {
  /** The part of the renderer timebase in which the sample is to be presented. */
  readonly fromUs: number;
  readonly toUs: number;
}

/** A renderer that takes each sample at its time without decoding it, and records what the player asks of it. */
export class FakeRenderer extends BaseRenderer {
  readonly name: string;
  readonly trackType: TrackType;
  /** The lifecycle calls so far, by method name. */
  readonly calls: string[] = [];
  readonly messages: PlayerMessage[] = [];
  readonly #options: FakeRendererOptions;
  #pending: Pending[] = [];
  #startUs: number = 0;
  #positionUs: number = 0;
  #presentedToUs: number = 0;
  #suppressionReason: PlaybackSuppressionReason | undefined;
  #failure: Error | undefined;

  constructor(trackType: TrackType, options: FakeRendererOptions = {}) {
    super();
    this.name = `fake ${trackType} renderer`;
    this.trackType = trackType;
    this.#options = options;
  }

  get isReady(): boolean {
    return this.#pending.length > 0 || this.#presentedToUs > this.#positionUs;
  }

  get isEnded(): boolean {
    return this.hasReadStreamToEnd && !this.isReady;
  }

  get suppressionReason(): PlaybackSuppressionReason | undefined {
    return this.#suppressionReason;
  }

  /** Holds playback for a reason, or lets it go. */
  suppress(reason: PlaybackSuppressionReason | undefined): void {
    this.#suppressionReason = reason;
    this.host.wake();
  }

  /** Makes the next `render` throw. */
  failWith(error: Error): void {
    this.#failure = error;
    this.host.wake();
  }

  supportsFormat(format: Format): FormatSupport | Promise<FormatSupport> {
    return this.#options.supportsFormat?.(format) ?? 'supported';
  }

  render(positionUs: number): number | undefined {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure;
    this.#positionUs = positionUs;
    this.#readUpTo(positionUs + (this.#options.readAheadUs ?? 200_000));
    while (this.#pending[0] && this.#pending[0].fromUs <= positionUs) {
      const { sample, mediaItem, toUs } = this.#pending.shift()!;
      this.#presentedToUs = toUs;
      this.onPresented({ sample, mediaItem, atMs: this.host.clock.nowMs() });
    }
    return this.#pending[0]?.fromUs ?? (this.isReady ? this.#presentedToUs : undefined);
  }

  override handleMessage(message: PlayerMessage): void {
    this.messages.push(message);
  }

  /** Called for each sample when its time comes. Pre-roll is left out. */
  protected onPresented(_presented: PresentedSample): void {}

  protected override onEnabled(isJoining: boolean): void {
    this.calls.push(isJoining ? 'join' : 'enable');
  }

  protected override onPositionReset(positionUs: number): void {
    if (!['enable', 'join'].includes(this.calls.at(-1)!)) this.calls.push('resetPosition');
    this.#pending = [];
    this.#startUs = this.#positionUs = this.#presentedToUs = positionUs;
  }

  protected override onStreamReplaced(): void {
    this.calls.push('replaceStream');
  }

  protected override onStarted(): void {
    this.calls.push('start');
  }

  protected override onStopped(): void {
    this.calls.push('stop');
  }

  protected override onDisabled(): void {
    this.calls.push('disable');
  }

  protected override onReset(): void {
    this.calls.push('reset');
  }

  protected override onReleased(): void {
    this.calls.push('release');
  }

  #readUpTo(limitUs: number): void {
    const { mediaItem, offsetUs, startPositionUs, stream } = this.input;
    for (let next = this.peekSample(); typeof next === 'object'; next = this.peekSample()) {
      if (next.timeUs > limitUs && this.#pending.length > 0) return;
      this.readSample();
      const fromUs = Math.max(next.timeUs, startPositionUs, this.#startUs);
      const toUs = Math.min(next.timeUs + (next.durationUs ?? 1), offsetUs + (stream.endTimeUs ?? Infinity));
      if (toUs > fromUs)
        this.#pending.push({ sample: { ...next, timeUs: next.timeUs - offsetUs }, mediaItem, fromUs, toUs });
    }
  }
}

/** A fake renderer that keeps every sample that it presents. It takes real media as well as fake. */
export class CapturingRenderer extends FakeRenderer {
  readonly presented: PresentedSample[] = [];

  protected override onPresented(presented: PresentedSample): void {
    this.presented.push(presented);
  }
}

/** A fake audio renderer that sets the pace of playback, like a device whose clock runs at `rate` times real time. */
export class FakeMediaClockRenderer extends CapturingRenderer {
  readonly #rate: number;
  #baseUs: number = 0;
  #startedAtMs: number | undefined;

  constructor({ rate = 1, ...options }: FakeRendererOptions & { readonly rate?: number } = {}) {
    super('audio', options);
    this.#rate = rate;
  }

  get mediaClock(): MediaClock {
    return { positionUs: this.isEnded ? undefined : this.#nowUs };
  }

  protected override onPositionReset(positionUs: number): void {
    super.onPositionReset(positionUs);
    this.#baseUs = positionUs;
  }

  protected override onStarted(): void {
    super.onStarted();
    this.#startedAtMs = this.host.clock.nowMs();
  }

  protected override onStopped(): void {
    super.onStopped();
    this.#baseUs = this.#nowUs;
    this.#startedAtMs = undefined;
  }

  get #nowUs(): number {
    const elapsedMs = this.#startedAtMs === undefined ? 0 : this.host.clock.nowMs() - this.#startedAtMs;
    return this.#baseUs + elapsedMs * 1000 * this.#rate;
  }
}
