import { PlaybackError, type Clock, type Format, type FormatSupport, type Sample } from '@exoweb/common';
import type { Decoder, DecoderFactory, DecoderListener, VideoPicture } from '@exoweb/exoplayer';

/** How the decoders of a FakeDecoderFactory behave. By default they decode anything, at once and in order. */
export interface FakeDecoderOptions<Output> {
  readonly clock: Clock;
  /**
   * Makes a sample's output, or `undefined` for none. The output counts as open until it calls `close`, which throws
   * the second time. `fakePicture` serves for video.
   */
  readonly createOutput: (sample: Sample, format: Format, close: () => void) => Output | undefined;
  readonly name?: string;
  readonly supportsFormat?: (format: Format) => FormatSupport;
  /** How long a decoder takes to start. */
  readonly startDelayMs?: number;
  /** How long each sample takes. Samples are decoded one after another. */
  readonly decodeTimeMs?: number | ((sample: Sample) => number);
  /** How many samples a decoder holds back until it is drained. It lets out the earliest first, so this reorders. */
  readonly holdCount?: number;
  /** Whether a decoder can switch between two formats. By default, if the codec is the same. */
  readonly canReconfigure?: (from: Format, to: Format) => boolean;
  readonly failsToStart?: boolean;
  /** Picks the samples on which a decoder fails. */
  readonly failsOn?: (sample: Sample) => boolean;
}

/** A `createOutput` for video. The picture's `image` is the sample that it came from. */
export function fakePicture(sample: Sample, format: Format, close: () => void): VideoPicture {
  return { timeUs: sample.timeUs, width: format.width ?? 320, height: format.height ?? 180, image: sample, close };
}

interface Tally {
  readonly samples: Sample[];
  createdCount: number;
  closedCount: number;
  reconfigureCount: number;
  openOutputCount: number;
  maxOpenOutputCount: number;
}

/** Makes decoders that run on a clock, count what they do, and throw when used against the Decoder contract. */
export class FakeDecoderFactory<Output> implements DecoderFactory<Output> {
  readonly name: string;
  readonly #options: FakeDecoderOptions<Output>;
  readonly #tally: Tally = {
    samples: [],
    createdCount: 0,
    closedCount: 0,
    reconfigureCount: 0,
    openOutputCount: 0,
    maxOpenOutputCount: 0,
  };

  constructor(options: FakeDecoderOptions<Output>) {
    this.name = options.name ?? 'fake';
    this.#options = options;
  }

  /** Every sample given to any of its decoders, in order. */
  get samples(): readonly Sample[] {
    return this.#tally.samples;
  }

  get createdCount(): number {
    return this.#tally.createdCount;
  }

  get reconfigureCount(): number {
    return this.#tally.reconfigureCount;
  }

  get openDecoderCount(): number {
    return this.#tally.createdCount - this.#tally.closedCount;
  }

  get openOutputCount(): number {
    return this.#tally.openOutputCount;
  }

  /** The most outputs that were ever open together. */
  get maxOpenOutputCount(): number {
    return this.#tally.maxOpenOutputCount;
  }

  supportsFormat(format: Format): FormatSupport {
    return this.#options.supportsFormat?.(format) ?? 'supported';
  }

  async createDecoder(format: Format, listener: DecoderListener<Output>): Promise<Decoder> {
    const { clock, startDelayMs, failsToStart } = this.#options;
    if (startDelayMs) await new Promise<void>((resolve) => void clock.schedule(startDelayMs, resolve));
    if (failsToStart) throw new Error(`${this.name} failed to start`);
    this.#tally.createdCount++;
    return new FakeDecoder(this.#options, this.#tally, format, listener);
  }
}

class FakeDecoder<Output> implements Decoder {
  readonly #options: FakeDecoderOptions<Output>;
  readonly #tally: Tally;
  readonly #listener: DecoderListener<Output>;
  #format: Format;
  #state: 'needs-keyframe' | 'running' | 'draining' | 'failed' | 'closed' = 'needs-keyframe';
  #queue: Sample[] = [];
  #held: Sample[] = [];
  #cancelStep: (() => void) | undefined;

  constructor(options: FakeDecoderOptions<Output>, tally: Tally, format: Format, listener: DecoderListener<Output>) {
    this.#options = options;
    this.#tally = tally;
    this.#format = format;
    this.#listener = listener;
  }

  get queuedInputCount(): number {
    return this.#queue.length;
  }

  decode(sample: Sample): void {
    this.#expect('decode', this.#state === 'running' || (this.#state === 'needs-keyframe' && sample.isKeyframe));
    this.#state = 'running';
    this.#tally.samples.push(sample);
    this.#queue.push(sample);
    this.#scheduleStep();
  }

  drain(): void {
    this.#expect('drain', this.#state === 'running' || this.#state === 'needs-keyframe');
    this.#state = 'draining';
    this.#scheduleStep();
  }

  reset(): void {
    this.#expect('reset', this.#state !== 'failed' && this.#state !== 'closed');
    this.#dropAll('needs-keyframe');
  }

  reconfigure(format: Format): boolean {
    this.#expect('reconfigure', this.#state === 'needs-keyframe');
    if (!(this.#options.canReconfigure?.(this.#format, format) ?? format.codec === this.#format.codec)) return false;
    this.#format = format;
    this.#tally.reconfigureCount++;
    return true;
  }

  close(): void {
    this.#expect('close', this.#state !== 'closed');
    this.#dropAll('closed');
    this.#tally.closedCount++;
  }

  #expect(action: string, isAllowed: boolean): void {
    if (!isAllowed) throw new Error(`cannot ${action} in the decoder state ${this.#state}`);
  }

  #dropAll(state: 'needs-keyframe' | 'failed' | 'closed'): void {
    this.#state = state;
    this.#queue = [];
    this.#held = [];
    this.#cancelStep?.();
    this.#cancelStep = undefined;
  }

  #scheduleStep(): void {
    const [next] = this.#queue;
    if (this.#cancelStep || (!next && this.#state !== 'draining')) return;
    const { clock, decodeTimeMs = 0 } = this.#options;
    const delayMs = !next ? 0 : typeof decodeTimeMs === 'number' ? decodeTimeMs : decodeTimeMs(next);
    this.#cancelStep = clock.schedule(delayMs, () => {
      this.#cancelStep = undefined;
      this.#step();
      this.#scheduleStep();
    });
  }

  #step(): void {
    const sample = this.#queue.shift();
    if (!sample) {
      this.#letOut(0);
      if (this.#state !== 'draining') return;
      this.#state = 'needs-keyframe';
      this.#listener.onDrained();
    } else if (this.#options.failsOn?.(sample)) {
      this.#dropAll('failed');
      this.#listener.onError(new PlaybackError('decoding-failed', `bad sample at ${sample.timeUs}`));
    } else {
      this.#held.push(sample);
      this.#letOut(this.#options.holdCount ?? 0);
      if (this.#state !== 'closed') this.#listener.onInputConsumed();
    }
  }

  #letOut(keepCount: number): void {
    const tally = this.#tally;
    this.#held.sort((a, b) => a.timeUs - b.timeUs);
    while (this.#held.length > keepCount) {
      const sample = this.#held.shift()!;
      let isClosed = false;
      const output = this.#options.createOutput(sample, this.#format, () => {
        if (isClosed) throw new Error(`the output at ${sample.timeUs} was closed twice`);
        isClosed = true;
        tally.openOutputCount--;
      });
      if (output === undefined) continue;
      tally.maxOpenOutputCount = Math.max(tally.maxOpenOutputCount, ++tally.openOutputCount);
      this.#listener.onOutput(output);
    }
  }
}
