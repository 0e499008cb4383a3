import { PlaybackError, type Format, type Sample } from '@exoweb/common';
import type { Decoder, DecoderListener } from './decoder';

/** The work of a codec that gives one output for each sample. `decode` and `reset` never overlap. */
export interface SerialCodec<Output> {
  /** Whether it can go on to another format. */
  canDecode(format: Format): boolean;
  /** What it throws ends the decoder, as `decoding-failed` unless it is a PlaybackError. */
  decode(sample: Sample, format: Format): Output | Promise<Output>;
  /** Forgets earlier samples and frees all that it holds. Called after a seek, a drain or a close. */
  reset?(): void;
  /** Frees an output that is no longer wanted. */
  discard?(output: Output): void;
}

/** Makes a Decoder of a SerialCodec: it keeps the queue, and calls the listener as the Decoder contract says. */
export class SerialDecoder<Output> implements Decoder {
  readonly #codec: SerialCodec<Output>;
  readonly #listener: DecoderListener<Output>;
  #format: Format;
  /** A new array says that the sample under way is no longer wanted. */
  #queue: (Sample | 'drain')[] = [];
  #needsReset: boolean = false;
  #isRunning: boolean = false;
  #isClosed: boolean = false;

  constructor(codec: SerialCodec<Output>, format: Format, listener: DecoderListener<Output>) {
    this.#codec = codec;
    this.#format = format;
    this.#listener = listener;
  }

  get queuedInputCount(): number {
    return this.#queue.length - (this.#queue.at(-1) === 'drain' ? 1 : 0);
  }

  decode(sample: Sample): void {
    this.#queue.push(sample);
    void this.#run();
  }

  drain(): void {
    this.#queue.push('drain');
    void this.#run();
  }

  reset(): void {
    this.#queue = [];
    this.#needsReset = true;
    void this.#run();
  }

  reconfigure(format: Format): boolean {
    if (!this.#codec.canDecode(format)) return false;
    this.#format = format;
    return true;
  }

  close(): void {
    this.#isClosed = true;
    this.reset();
  }

  async #run(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    // The listener must not be called from inside a method.
    await Promise.resolve();
    while (this.#needsReset || this.#queue.length > 0) {
      const queue = this.#queue;
      try {
        await this.#step(queue);
      } catch (thrown) {
        // The failure of a sample that was dropped meanwhile costs nothing.
        if (queue !== this.#queue || this.#isClosed) continue;
        this.#queue = [];
        this.#listener.onError(PlaybackError.from(thrown, 'decoding-failed'));
      }
    }
    this.#isRunning = false;
  }

  async #step(queue: (Sample | 'drain')[]): Promise<void> {
    if (this.#needsReset) {
      this.#needsReset = false;
      return this.#codec.reset?.();
    }
    const input = queue[0]!;
    if (input === 'drain') {
      queue.shift();
      this.#needsReset = true;
      return this.#listener.onDrained();
    }
    const output = await this.#codec.decode(input, this.#format);
    if (queue !== this.#queue) return this.#codec.discard?.(output);
    queue.shift();
    this.#listener.onOutput(output);
    // The listener may have reset or closed the decoder.
    if (queue === this.#queue) this.#listener.onInputConsumed();
  }
}
