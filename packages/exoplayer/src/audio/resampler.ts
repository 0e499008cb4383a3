import { designSincFilter, type SincFilter } from './sinc-filter';

/**
 * Converts between two whole sample rates with a polyphase filter. It adds no delay: output frame `n` is the sound at
 * `n / outputRate` seconds, however the input is cut. Equal rates pass through untouched.
 */
export class Resampler {
  readonly inputRate: number;
  readonly #inputStep: number;
  readonly #outputStep: number;
  readonly #filter: SincFilter | undefined;
  /** For each channel, the input from the first frame that the next output needs. It has room to spare. */
  #input: Float32Array[] = [];
  #inputLength: number = 0;
  /** How far the next output is past its input frame, in `1 / outputStep` of a frame. */
  #phase: number = 0;

  constructor(inputRate: number, outputRate: number) {
    const divisor = greatestCommonDivisor(inputRate, outputRate);
    this.inputRate = inputRate;
    this.#inputStep = inputRate / divisor;
    this.#outputStep = outputRate / divisor;
    this.#filter = inputRate === outputRate ? undefined : designSincFilter(this.#inputStep, this.#outputStep);
    this.reset();
  }

  /** Returns the frames that can be made so far, holding back about 1 ms. The number of channels may change. */
  process(channels: readonly Float32Array[]): readonly Float32Array[] {
    if (!this.#filter) return channels;
    this.#append(channels, channels[0]?.length ?? 0);
    return this.#convolve(this.#filter);
  }

  /** Returns what was held back, as if silence followed, and then resets. */
  drain(): readonly Float32Array[] {
    if (!this.#filter) return [];
    this.#append([], this.#filter.tapCount / 2);
    const tail = this.#convolve(this.#filter);
    this.reset();
    return tail;
  }

  /** Forgets all input. */
  reset(): void {
    this.#input = [];
    this.#inputLength = this.#filter ? this.#filter.tapCount / 2 - 1 : 0;
    this.#phase = 0;
  }

  #append(channels: readonly Float32Array[], frameCount: number): void {
    const start = this.#inputLength;
    const end = (this.#inputLength += frameCount);
    for (let index = 0; index < Math.max(channels.length, this.#input.length); index++) {
      let input = this.#input[index];
      if (!input || input.length < end) {
        const larger = new Float32Array(2 * end);
        if (input) larger.set(input);
        input = this.#input[index] = larger;
      }
      const channel = channels[index];
      if (channel) input.set(channel, start);
      else input.fill(0, start, end);
    }
  }

  #convolve({ tapCount, phaseCount, taps }: SincFilter): Float32Array[] {
    const inputStep = this.#inputStep;
    const outputStep = this.#outputStep;
    const firstPhase = this.#phase;
    const span = (this.#inputLength - tapCount + 1) * outputStep - firstPhase;
    const frameCount = Math.max(0, Math.ceil(span / inputStep));
    const endPhase = firstPhase + frameCount * inputStep;
    const usedCount = Math.floor(endPhase / outputStep);
    const outputs = this.#input.map((input) => {
      const output = new Float32Array(frameCount);
      for (let frame = 0, start = 0, phase = firstPhase; frame < frameCount; frame++) {
        const exactRow = (phase * phaseCount) / outputStep;
        const row = exactRow | 0;
        let value = dot(input, start, taps, row * tapCount, tapCount);
        if (row !== exactRow)
          value += (exactRow - row) * (dot(input, start, taps, (row + 1) * tapCount, tapCount) - value);
        output[frame] = value;
        for (phase += inputStep; phase >= outputStep; phase -= outputStep) start++;
      }
      input.copyWithin(0, usedCount, this.#inputLength);
      return output;
    });
    this.#inputLength -= usedCount;
    this.#phase = endPhase % outputStep;
    return outputs;
  }
}

function dot(input: Float32Array, inputStart: number, taps: Float32Array, tapStart: number, count: number): number {
  // Four sums let the processor overlap the additions.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = inputStart, j = tapStart, end = inputStart + count; i < end; i += 4, j += 4) {
    a += input[i]! * taps[j]!;
    b += input[i + 1]! * taps[j + 1]!;
    c += input[i + 2]! * taps[j + 2]!;
    d += input[i + 3]! * taps[j + 3]!;
  }
  return a + b + c + d;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
