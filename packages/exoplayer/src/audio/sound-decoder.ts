import { PlaybackError, type MediaItem } from '@exoweb/common';
import { describeItem } from '../decoder/codec-name';
import type { DecoderCounters, DecoderFactory, PcmBuffer } from '../decoder/decoder';
import { DecoderSlot } from '../decoder/decoder-slot';
import type { RendererHost, RendererInput } from '../renderer/renderer';
import type { StreamRead, StreamSample } from '../source/sample-stream';
import { PcmTrimmer } from './pcm-trimmer';
import { PRE_ROLL_US } from './recent-packets';
import type { SoundLine } from './sound-line';
import { countFrames, isPlayableRate } from './timed-pcm';

const MAX_QUEUED_INPUTS = 16;

/** What a SoundDecoder needs of its renderer. Times are renderer time. */
export interface SoundDecoderOwner {
  getHost(): RendererHost;
  getInput(): RendererInput;
  peek(): StreamRead;
  read(): StreamRead;
  skipToKeyframe(timeUs: number): number;
  /** `hungry` says that the decoder has taken all of its input, and `busy` that more output is on its way. */
  onProgress(event: 'hungry' | 'busy' | 'settled'): void;
}

/** Decodes a renderer's samples, and puts the trimmed sound on a line. */
export class SoundDecoder {
  readonly slot: DecoderSlot<PcmBuffer>;
  readonly #trimmer: PcmTrimmer = new PcmTrimmer();
  readonly #line: SoundLine;
  readonly #owner: SoundDecoderOwner;
  #isStarved: boolean = false;
  /** Whether the stream may carry on the encoding of the one before, and none of it has been decoded yet. */
  #isAtJoin: boolean = false;
  /** Where the stream before left off, if this one does carry it on. */
  #joinUs: number | undefined;
  #outputError: PlaybackError | undefined;
  #renderedCount: number = 0;
  #skippedCount: number = 0;

  constructor(factories: readonly DecoderFactory<PcmBuffer>[], line: SoundLine, owner: SoundDecoderOwner) {
    this.#line = line;
    this.#owner = owner;
    this.slot = new DecoderSlot({
      factories,
      getHost: (): RendererHost => owner.getHost(),
      onOutput: (pcm: PcmBuffer): void => this.#onOutput(pcm),
      onInputConsumed: (): void => {
        if (this.slot.queuedInputCount === 0) owner.onProgress('hungry');
      },
      onDrained: (): void => {
        this.#trimmer.onDrained();
        owner.onProgress('settled');
      },
      onError: (): void => owner.onProgress('settled'),
    });
  }

  /** Sound is never late, as it sets the pace, so nothing counts as dropped. */
  get counters(): DecoderCounters {
    return {
      ...this.slot.counters,
      renderedCount: this.#renderedCount,
      skippedCount: this.#skippedCount,
      droppedCount: 0,
      maxConsecutiveDroppedCount: 0,
      droppedToKeyframeCount: 0,
    };
  }

  get error(): PlaybackError | undefined {
    return this.#outputError ?? this.slot.error;
  }

  /** Whether the stream had no sample to give when last asked. */
  get isStarved(): boolean {
    return this.#isStarved;
  }

  /** Whether there are samples whose output is still to come. */
  get isOwedOutput(): boolean {
    return this.#trimmer.nextInput !== undefined;
  }

  /** The stream that the next output will be from. */
  get nextInput(): RendererInput {
    return this.#trimmer.nextInput ?? this.#owner.getInput();
  }

  /** The stream that the last output was from. */
  get lastInput(): RendererInput | undefined {
    return this.#trimmer.lastInput;
  }

  /** Gives the decoder as many samples as it should hold. */
  feed(): void {
    const { slot } = this;
    const owner = this.#owner;
    this.#isStarved = this.error !== undefined;
    if (this.#isStarved) return;
    if (slot.isDrained) this.#skippedCount += owner.skipToKeyframe(this.#line.givenUntilUs - PRE_ROLL_US);
    while (slot.queuedInputCount < MAX_QUEUED_INPUTS) {
      const sample = owner.peek();
      if (typeof sample !== 'object') {
        if (sample === 'end') slot.drain();
        // Samples that are still in the decoder will bring more sound, unless it holds them until it gets others.
        this.#isStarved = sample === 'end' ? slot.isDrained : slot.queuedInputCount === 0;
        return;
      }
      // The stream before must be out of the decoder, for it to be known where that ended.
      if (this.#isAtJoin && !slot.isDrained) return slot.drain();
      if (this.#isAtJoin && !this.#join(sample)) this.#skippedCount++;
      else if (!this.#decode(sample, sample.timeUs)) return;
      owner.read();
    }
  }

  onStreamReplaced(previous: RendererInput): void {
    this.#isStarved = false;
    this.#isAtJoin = previous.isContinued === true;
    this.#joinUs = undefined;
  }

  /** Drops all that has been read and not yet taken from the line. */
  reset(): void {
    this.slot.reset();
    this.#trimmer.reset();
    this.#line.dropWaitingSound();
    this.#outputError = undefined;
    this.#isStarved = this.#isAtJoin = false;
    this.#joinUs = undefined;
  }

  /** Primes the decoder with the packets that lead up to a stream's first. Returns false if that one is not needed. */
  #join(first: StreamSample): boolean {
    const { recent } = this.#trimmer;
    if (recent.isBeforePreRoll(first)) return false;
    this.#isAtJoin = false;
    const leadIn = recent.findLeadIn(first);
    if (leadIn.length > 0) this.#joinUs = recent.playedUntilUs;
    for (const { sample, countedUs } of leadIn) this.#decode(sample, countedUs);
    return true;
  }

  #decode(sample: StreamSample, timeUs: number): boolean {
    const input = this.#owner.getInput();
    if (!this.slot.offer(sample, input.mediaItem, input.periodId)) return false;
    const placed = timeUs === sample.timeUs ? sample : { ...sample, timeUs };
    this.#trimmer.expect(placed, input, this.#joinUs ?? input.startPositionUs);
    return true;
  }

  #onOutput(pcm: PcmBuffer): void {
    if (this.#outputError) return;
    try {
      if (!isPlayableRate(pcm.sampleRate) && countFrames(pcm) > 0) throw refuseRate(pcm, this.nextInput.mediaItem);
      const timed = this.#trimmer.trim(pcm);
      if (timed && this.#line.push(timed)) this.#renderedCount++;
      else this.#skippedCount++;
    } catch (thrown) {
      this.#outputError = PlaybackError.from(thrown, 'decoding-failed');
    }
    this.#owner.onProgress(this.slot.queuedInputCount === 0 ? 'settled' : 'busy');
  }
}

function refuseRate({ sampleRate }: PcmBuffer, mediaItem: MediaItem): PlaybackError {
  const description = `cannot play the sample rate of ${sampleRate} Hz in ${describeItem(mediaItem)}`;
  return new PlaybackError('decoder-unsupported', description, { uri: mediaItem.uri });
}
