import type { Format, Sample } from '@exoweb/common';
import type { SampleStream, StreamRead, StreamSample } from '@exoweb/exoplayer';

/** A video format for fakes. */
export const fakeVideoFormat: Format = { type: 'video', codec: 'fake-video', width: 320, height: 180, frameRate: 25 };

/** An audio format for fakes. */
export const fakeAudioFormat: Format = { type: 'audio', codec: 'fake-audio', sampleRate: 48_000, channelCount: 2 };

/** Describes evenly spaced samples. */
export interface FakeSamplesOptions {
  readonly startUs?: number;
  /** No sample starts at or after this time. */
  readonly endUs: number;
  /** 40 ms by default. */
  readonly sampleDurationUs?: number;
  /** Every how many samples there is a keyframe. By default, all are. */
  readonly keyframeInterval?: number;
  /** The size of each sample. One byte by default. */
  readonly byteLength?: number;
}

/** Makes evenly spaced samples whose data is zeros. */
export function fakeSamples(options: FakeSamplesOptions): Sample[] {
  const { startUs = 0, endUs, sampleDurationUs = 40_000, keyframeInterval = 1, byteLength = 1 } = options;
  const data = new Uint8Array(byteLength);
  return Array.from({ length: Math.ceil((endUs - startUs) / sampleDurationUs) }, (_, index) => ({
    timeUs: Math.round(startUs + index * sampleDurationUs),
    durationUs: Math.round(sampleDurationUs),
    isKeyframe: index % keyframeInterval === 0,
    data,
  }));
}

/** A stream whose samples a test supplies. It keeps them all, so it can seek anywhere. */
export class FakeSampleStream implements SampleStream {
  endTimeUs: number | undefined;
  readonly #samples: StreamSample[] = [];
  #readIndex: number = 0;
  #isEnded: boolean = false;

  /** A stream that holds `samples` and then ends. */
  static of(format: Format, samples: readonly Sample[]): FakeSampleStream {
    return new FakeSampleStream().append(format, samples).end();
  }

  append(format: Format, samples: readonly Sample[]): this {
    for (const sample of samples) this.#samples.push({ ...sample, format });
    return this;
  }

  /** Says that no more samples will come. */
  end(): this {
    this.#isEnded = true;
    return this;
  }

  /** Moves to the last keyframe at or before `timeUs`, or else to the first sample. */
  seekTo(timeUs: number): void {
    this.#readIndex = Math.max(0, this.#findKeyframe(timeUs));
  }

  peek(): StreamRead {
    return this.#samples[this.#readIndex] ?? (this.#isEnded ? 'end' : undefined);
  }

  read(): StreamRead {
    const read = this.peek();
    if (typeof read === 'object') this.#readIndex++;
    return read;
  }

  skipToKeyframe(timeUs: number): number {
    const skipped = Math.max(0, this.#findKeyframe(timeUs) - this.#readIndex);
    this.#readIndex += skipped;
    return skipped;
  }

  #findKeyframe(timeUs: number): number {
    return this.#samples.findLastIndex((sample) => sample.isKeyframe && sample.timeUs <= timeUs);
  }
}
