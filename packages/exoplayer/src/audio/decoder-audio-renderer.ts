import { msToUs, PlaybackError, type Format, type FormatSupport, type PlaybackSuppressionReason } from '@exoweb/common';
import { describeItem } from '../decoder/codec-name';
import type { DecoderCounters, DecoderFactory, PcmBuffer } from '../decoder/decoder';
import { DecoderSlot } from '../decoder/decoder-slot';
import { BaseRenderer } from '../renderer/base-renderer';
import type { MediaClock } from '../renderer/renderer';
import type { AudioSink, AudioSinkStatus } from './audio-sink';
import { PcmTrimmer } from './pcm-trimmer';
import { MAX_LATE_US, AudioClock } from './audio-clock';
import { SinkWriter } from './sink-writer';
import { countFrames } from './timed-pcm';

/** What a DecoderAudioRenderer is made from. */
export interface DecoderAudioRendererOptions {
  /** In order of preference. */
  readonly decoderFactories: readonly DecoderFactory<PcmBuffer>[];
  /** The renderer owns it, and releases it. */
  readonly sink: AudioSink;
}

/** How much sound it takes to be ready. It is also the notice that the sink gets of the last frames. */
const READY_US = 150_000;
/** The queue is topped up by this much at a time, so that the engine wakes seldom and sends large messages. */
const REFILL_US = 500_000;
/** After a reset the queue is filled only enough to be ready, for this long or until the start: pictures go first. */
const SHALLOW_MS = 250;
/** More than any codec needs before its output is right. What is earlier is not decoded. */
const PRE_ROLL_US = 400_000;
const JOINING_MS = 5000;
/** The click that unmutes also unblocks the sink, but the sink may hear of it this much later. */
const UNMUTE_GRACE_MS = 250;
const MAX_QUEUED_INPUTS = 16;
/** The rates that Web Audio allows. They bound the resampler's table and output. */
const MIN_SAMPLE_RATE = 3000;
const MAX_SAMPLE_RATE = 768_000;

/**
 * Decodes an audio track into an AudioSink, and sets the pace of playback by what is heard. Where the sink cannot play
 * and nothing would be heard anyway, or it has failed, the renderer keeps step with the position in silence.
 */
export class DecoderAudioRenderer extends BaseRenderer {
  readonly name: string = 'DecoderAudioRenderer';
  readonly trackType: 'audio' = 'audio' as const;
  readonly mediaClock: MediaClock;
  readonly #sink: AudioSink;
  readonly #slot: DecoderSlot<PcmBuffer>;
  readonly #trimmer: PcmTrimmer = new PcmTrimmer();
  readonly #writer: SinkWriter;
  /** Made in `onInit`, as it needs the clock. */
  #audioClock!: AudioClock;
  #positionUs: number = 0;
  #isFilling: boolean = true;
  /** Whether the stream had no sample to give when last asked. */
  #isStarved: boolean = false;
  /** Present while the queue is kept shallow. */
  #cancelShallowTimer: (() => void) | undefined;
  /** Whether playback has been going on without this sound, which must then come in at the moving position. */
  #isJoining: boolean = false;
  /** Until when a renderer that was enabled during playback claims to be ready. */
  #joiningUntilMs: number | undefined;
  /** Until when playback that has just been unmuted may go on in silence. */
  #unmutedUntilMs: number = -Infinity;
  #gain: number = 1;
  #outputError: PlaybackError | undefined;
  #lastWarning: PlaybackError | undefined;
  #renderedCount: number = 0;
  #skippedCount: number = 0;

  constructor({ decoderFactories, sink }: DecoderAudioRendererOptions) {
    super();
    this.#sink = sink;
    this.#writer = new SinkWriter(sink);
    this.#slot = new DecoderSlot({
      factories: decoderFactories,
      onOutput: (pcm: PcmBuffer): void => this.#onOutput(pcm),
      onInputConsumed: (): void => {
        if (this.#slot.queuedInputCount === 0 && this.#isFilling) this.host.wake();
      },
      onDrained: (): void => {
        this.#trimmer.onDrained();
        this.host.wake();
      },
      onError: (): void => this.host.wake(),
    });
    const getPositionUs = (): number | undefined => this.#audioClock.positionUs;
    this.mediaClock = {
      get positionUs(): number | undefined {
        return getPositionUs();
      },
    };
  }

  /** Sound is never late, as it sets the pace, so nothing counts as dropped. */
  get counters(): DecoderCounters {
    return {
      ...this.#slot.counters,
      renderedCount: this.#renderedCount,
      skippedCount: this.#skippedCount,
      droppedCount: 0,
      maxConsecutiveDroppedCount: 0,
      droppedToKeyframeCount: 0,
    };
  }

  get suppressionReason(): PlaybackSuppressionReason | undefined {
    if (this.state === 'disabled' || this.#sink.status.state !== 'blocked') return undefined;
    return this.#mayRunSilently ? undefined : 'audio-blocked';
  }

  get isReady(): boolean {
    if (this.state === 'disabled') return false;
    if (this.#joiningUntilMs !== undefined && this.host.clock.nowMs() < this.#joiningUntilMs) return true;
    if (this.#sink.status.state === 'starting' && !this.#mayRunSilently) return false;
    const aheadUs = this.#aheadUs;
    // The sink can run dry at any moment. At a stream's end that is no underrun, and the next `render` sees it out.
    if (this.#audioClock.isLeading && (aheadUs <= 0 || this.#writer.isSinkDry)) return this.#isBetweenStreams;
    return aheadUs >= READY_US || (aheadUs > 0 && (this.state === 'started' || this.#isStarved));
  }

  get isEnded(): boolean {
    if (this.state === 'disabled' || !this.#hasDecodedAll || this.#audioClock.isLeading) return false;
    return this.#isEmpty || this.#positionUs >= this.#writer.endTimeUs;
  }

  supportsFormat(format: Format): Promise<FormatSupport> {
    return this.#slot.supportsFormat(format);
  }

  render(positionUs: number): number | undefined {
    this.#positionUs = positionUs;
    const { status } = this.#sink;
    if (status.state !== 'ready') this.#goOnWithoutSink(status);
    const isLate = !this.#audioClock.isLeading && positionUs > this.#writer.writtenUntilUs + MAX_LATE_US;
    if (isLate) this.#restart(positionUs);

    const isShallow = this.#cancelShallowTimer !== undefined;
    const lowUs = isShallow ? READY_US : this.#sink.queueDepthUs;
    const untilUs = positionUs + (isShallow ? READY_US : lowUs + REFILL_US);
    if (status.state === 'ready') this.#writer.write(status.device, untilUs);
    this.#isFilling = this.#writer.endTimeUs <= (this.#isFilling ? untilUs : positionUs + lowUs);
    if (this.#isFilling) this.#feedDecoder();
    const followAtUs = status.state === 'ready' && this.state === 'started' ? this.#keepPlaying() : undefined;
    const aheadUs = this.#aheadUs;
    if (aheadUs >= READY_US) this.#joiningUntilMs = undefined;

    // What was decoded before a failure still plays, and it may be from the item before.
    const hasSound = this.#audioClock.isLeading ? !this.#writer.isSinkDry : this.#writer.endTimeUs > positionUs;
    if (this.#error && !hasSound) throw this.#error;

    const nowMs = this.host.clock.nowMs();
    const waitsUs = [
      aheadUs - lowUs,
      this.#writer.hasTail ? aheadUs - this.#tailNoticeUs : 0,
      // The device may be a little behind the estimate, so do not look again at once.
      hasSound || this.#audioClock.isLeading ? Math.max(aheadUs, 1000) : 0,
      (followAtUs ?? positionUs) - positionUs,
      msToUs((this.#joiningUntilMs ?? nowMs) - nowMs),
      msToUs(this.#unmutedUntilMs - nowMs),
    ].filter((waitUs) => waitUs > 0);
    return waitsUs.length > 0 ? positionUs + Math.min(...waitsUs) : undefined;
  }

  override onSettingsChanged(): void {
    const { settings, clock } = this.host;
    if (this.#gain === 0 && this.state === 'started') this.#unmutedUntilMs = clock.nowMs() + UNMUTE_GRACE_MS;
    this.#gain = settings.muted ? 0 : settings.volume;
    this.#sink.setGain(this.#gain);
  }

  protected override onInit(): void {
    const { clock } = this.host;
    this.#audioClock = new AudioClock(this.#sink, this.#writer, clock);
    this.#sink.init({
      clock,
      wake: (): void => {
        if (this.state !== 'disabled') this.host.wake();
      },
    });
  }

  protected override onEnabled(): void {
    this.onSettingsChanged();
    this.#sink.prepare();
  }

  protected override onStreamReplaced(): void {
    this.#isStarved = false;
    if (this.#isEmpty && !this.#trimmer.nextInput) this.#restart(this.input.startPositionUs);
  }

  protected override onPositionReset(positionUs: number, isJoining: boolean): void {
    const { clock } = this.host;
    this.#dropAll();
    this.#restart(Math.max(positionUs, this.input.startPositionUs));
    this.#positionUs = positionUs;
    this.#isJoining = isJoining;
    this.#joiningUntilMs = isJoining ? clock.nowMs() + JOINING_MS : undefined;
    if (this.state === 'started') return;
    this.#cancelShallowTimer = clock.schedule(SHALLOW_MS, () => {
      this.#cancelShallowTimer = undefined;
      this.host.wake();
    });
  }

  protected override onStarted(): void {
    this.#endShallow();
    this.#audioClock.start(this.#positionUs, !this.#isJoining);
    this.host.wake();
  }

  protected override onStopped(): void {
    this.#joiningUntilMs = undefined;
    this.#unmutedUntilMs = -Infinity;
    this.#audioClock.stop();
  }

  protected override onDisabled(): void {
    this.#dropAll();
    this.#audioClock.release();
    this.#writer.restart(0, false);
  }

  protected override onReset(): void {
    this.#slot.close();
  }

  protected override onReleased(): void {
    this.#sink.release();
  }

  get #error(): PlaybackError | undefined {
    return this.#outputError ?? this.#slot.error;
  }

  /** Whether playback may go on although the sink is not ready. */
  get #mayRunSilently(): boolean {
    const { state } = this.#sink.status;
    if (this.#gain === 0 || state === 'failed' || (state === 'starting' && this.#isJoining)) return true;
    return this.host.clock.nowMs() < this.#unmutedUntilMs;
  }

  get #isEmpty(): boolean {
    return !this.#writer.hasWritten && !this.#writer.hasWaitingSound;
  }

  get #hasDecodedAll(): boolean {
    return this.hasReadStreamToEnd && this.#slot.isDrained && !this.#error;
  }

  /** Whether all of one stream has been decoded, and nothing of the next. */
  get #isBetweenStreams(): boolean {
    const { lastInput, nextInput = this.input } = this.#trimmer;
    return this.#hasDecodedAll || (lastInput !== undefined && lastInput !== nextInput);
  }

  /** For how long playback can go on with what has been decoded. */
  get #aheadUs(): number {
    const writer = this.#writer;
    if (this.#audioClock.isLeading) return writer.writtenUntilUs - writer.timeOf(this.#sink.playedFrames);
    return (this.#sink.status.state === 'ready' ? writer.writtenUntilUs : writer.endTimeUs) - this.#positionUs;
  }

  get #tailNoticeUs(): number {
    return READY_US + this.#sink.latencyUs;
  }

  #goOnWithoutSink(status: AudioSinkStatus): void {
    this.#audioClock.release();
    if (this.state === 'started' && this.#mayRunSilently) this.#isJoining = true;
    if (status.state !== 'failed' || status.error === this.#lastWarning) return;
    this.#lastWarning = status.error;
    this.host.warn(status.error);
  }

  /** Sees the sound out at the end of a stream, and in at a moving position. Returns when to do so again. */
  #keepPlaying(): number | undefined {
    if (this.#isBetweenStreams && !this.#writer.hasWaitingSound) {
      if (this.#writer.hasTail && this.#aheadUs <= this.#tailNoticeUs) this.#writer.flushTail();
      if (this.#audioClock.isLeading && this.#writer.isSinkDry) this.#onPlayedOut();
    }
    const dueUs = this.#audioClock.follow(this.#positionUs);
    if (this.#audioClock.isLeading) this.#isJoining = false;
    return dueUs;
  }

  #feedDecoder(): void {
    const slot = this.#slot;
    this.#isStarved = this.#error !== undefined;
    if (this.#isStarved) return;
    if (slot.isDrained) this.#skippedCount += this.skipToKeyframe(this.#writer.writtenUntilUs - PRE_ROLL_US);
    while (slot.queuedInputCount < MAX_QUEUED_INPUTS) {
      const sample = this.peekSample();
      if (typeof sample !== 'object') {
        if (sample === 'end') slot.drain();
        // Samples that are still in the decoder will bring more sound, unless it holds them until it gets others.
        this.#isStarved = sample === 'end' ? slot.isDrained : slot.queuedInputCount === 0;
        return;
      }
      if (!slot.offer(sample, this.input.mediaItem)) return;
      this.readSample();
      this.#trimmer.expect(sample, this.input);
    }
  }

  #onOutput(pcm: PcmBuffer): void {
    if (this.#outputError) return;
    try {
      const { sampleRate } = pcm;
      const isPlayable = Number.isInteger(sampleRate) && sampleRate >= MIN_SAMPLE_RATE && sampleRate <= MAX_SAMPLE_RATE;
      if (!isPlayable && countFrames(pcm) > 0) {
        const { mediaItem } = this.#trimmer.nextInput ?? this.input;
        const description = `cannot play the sample rate of ${sampleRate} Hz in ${describeItem(mediaItem)}`;
        throw new PlaybackError('decoder-unsupported', description, { uri: mediaItem.uri });
      }
      const timed = this.#trimmer.trim(pcm);
      if (timed && this.#writer.push(timed)) this.#renderedCount++;
      else this.#skippedCount++;
    } catch (thrown) {
      this.#outputError = PlaybackError.from(thrown, 'decoding-failed');
    }
    // While the decoder has more to do, its outputs are collected and written together.
    if (this.#slot.queuedInputCount === 0 || !this.isReady) this.host.wake();
  }

  #onPlayedOut(): void {
    const { lastInput, nextInput = this.input } = this.#trimmer;
    this.#restart(lastInput === nextInput ? this.#writer.writtenUntilUs : nextInput.startPositionUs);
  }

  #restart(timeUs: number): void {
    const { nextInput = this.input } = this.#trimmer;
    this.#audioClock.release();
    this.#writer.restart(timeUs, timeUs > nextInput.offsetUs);
  }

  #dropAll(): void {
    this.#slot.reset();
    this.#trimmer.reset();
    this.#writer.dropWaitingSound();
    this.#endShallow();
    this.#outputError = undefined;
    this.#isFilling = true;
    this.#isStarved = false;
  }

  #endShallow(): void {
    this.#cancelShallowTimer?.();
    this.#cancelShallowTimer = undefined;
  }
}
