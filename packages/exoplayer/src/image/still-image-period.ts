import { PlaybackError, type Format, type TrackGroup } from '@exoweb/common';
import type { MediaPeriod, SelectedStreams, StreamRequest } from '../source/media-period';
import type { SampleStream, StreamRead, StreamSample } from '../source/sample-stream';

/** An image that has been loaded. */
export interface StillImage {
  readonly format: Format;
  readonly data: Uint8Array;
  /** Frees it, once the period is done with it. */
  release?(): void;
}

/** A period of one image, which it loads as it prepares. */
export class StillImagePeriod implements MediaPeriod {
  trackGroups: readonly TrackGroup[] | undefined;
  error: PlaybackError | undefined;
  isLoading: boolean = false;
  readonly #load: (signal: AbortSignal) => Promise<StillImage>;
  readonly #durationUs: number;
  readonly #lifetime: AbortController = new AbortController();
  #image: StillImage | undefined;
  #streams: readonly OneSampleStream[] = [];

  constructor(load: (signal: AbortSignal) => Promise<StillImage>, durationUs: number) {
    this.#load = load;
    this.#durationUs = durationUs;
  }

  get bufferedPositionUs(): number {
    return this.#image ? Infinity : 0;
  }

  get bufferedBytes(): number {
    return this.#image?.data.length ?? 0;
  }

  prepare(_positionUs: number, onUpdate: () => void): void {
    void this.#loadImage(onUpdate);
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    const { format, data } = this.#image!;
    const sample = { timeUs: 0, durationUs: this.#durationUs, isKeyframe: true, data, format };
    this.#streams = requests.map(({ current }) =>
      current instanceof OneSampleStream ? current : new OneSampleStream(sample),
    );
    return { streams: this.#streams, positionUs };
  }

  getAdjustedSeekPositionUs(positionUs: number): number {
    return positionUs;
  }

  seekTo(positionUs: number): number {
    for (const stream of this.#streams) stream.rewind();
    return positionUs;
  }

  continueLoading(): void {}

  discardBuffer(): void {}

  /** Aborts the load, or frees the image. */
  release(): void {
    this.#lifetime.abort();
    this.#image?.release?.();
    this.#image = undefined;
  }

  async #loadImage(onUpdate: () => void): Promise<void> {
    const { signal } = this.#lifetime;
    this.isLoading = true;
    try {
      const image = await this.#load(signal);
      if (signal.aborted) return image.release?.();
      this.#image = image;
      this.trackGroups = [{ id: 'image', type: 'image', formats: [image.format] }];
    } catch (thrown) {
      this.error = PlaybackError.from(thrown);
    } finally {
      this.isLoading = false;
    }
    if (!signal.aborted) onUpdate();
  }
}

class OneSampleStream implements SampleStream {
  readonly #sample: StreamSample;
  #isRead: boolean = false;

  constructor(sample: StreamSample) {
    this.#sample = sample;
  }

  rewind(): void {
    this.#isRead = false;
  }

  peek(): StreamRead {
    return this.#isRead ? 'end' : this.#sample;
  }

  read(): StreamRead {
    const next = this.peek();
    this.#isRead = true;
    return next;
  }

  skipToKeyframe(): number {
    return 0;
  }
}
