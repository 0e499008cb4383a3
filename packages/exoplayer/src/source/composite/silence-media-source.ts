import {
  msToUs,
  SingleWindowTimeline,
  type Format,
  type MediaItem,
  type PlaybackError,
  type Timeline,
  type TrackGroup,
} from '@exoweb/common';
import { BaseMediaSource } from '../base-media-source';
import type { MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';
import type { SampleStream, StreamRead } from '../sample-stream';

/** How long a SilenceMediaSource is. */
export interface SilenceMediaSourceOptions {
  readonly durationMs: number;
  /** What the player shows for it. By default, an item whose `uri` is `silence:`. */
  readonly mediaItem?: MediaItem;
}

const FORMAT: Format = { type: 'audio', codec: 'pcm-s16', sampleRate: 48_000, channelCount: 2 };
const PACKET_US = 20_000;
/** 960 frames of two 16-bit channels. */
const PACKET_BYTES = 3840;

/** A seekable stretch of silence, as 48 kHz stereo PCM. */
export class SilenceMediaSource extends BaseMediaSource {
  readonly #durationUs: number;
  #mediaItem: MediaItem;

  /** Throws a RangeError unless the duration is positive and finite. */
  constructor({ durationMs, mediaItem = { uri: 'silence:' } }: SilenceMediaSourceOptions) {
    super();
    this.#durationUs = msToUs(durationMs);
    if (!(Number.isSafeInteger(this.#durationUs) && this.#durationUs > 0)) {
      throw new RangeError(`silence must last a positive, finite time, not ${durationMs} ms`);
    }
    this.#mediaItem = mediaItem;
  }

  get mediaItem(): MediaItem {
    return this.#mediaItem;
  }

  get initialTimeline(): Timeline {
    return new SingleWindowTimeline({ mediaItem: this.#mediaItem, durationUs: this.#durationUs, isSeekable: true });
  }

  updateMediaItem(mediaItem: MediaItem): void {
    this.#mediaItem = mediaItem;
    this.publishTimeline(this.initialTimeline);
  }

  createPeriod(): MediaPeriod {
    return new SilenceMediaPeriod(this.#durationUs);
  }

  /** A period of silence holds nothing. */
  releasePeriod(): void {}

  protected onPrepare(): void {
    this.publishTimeline(this.initialTimeline);
  }
}

class SilenceMediaPeriod implements MediaPeriod {
  readonly trackGroups: readonly TrackGroup[] = [{ id: 'silence', type: 'audio', formats: [FORMAT] }];
  readonly error: PlaybackError | undefined = undefined;
  readonly bufferedPositionUs: number = Infinity;
  readonly bufferedBytes: number = 0;
  readonly isLoading: boolean = false;
  readonly #durationUs: number;
  #streams: readonly SilenceStream[] = [];

  constructor(durationUs: number) {
    this.#durationUs = durationUs;
  }

  prepare(): void {}

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    this.#streams = requests.map(({ current }) =>
      current instanceof SilenceStream ? current : new SilenceStream(positionUs, this.#durationUs),
    );
    return { streams: this.#streams, positionUs };
  }

  getAdjustedSeekPositionUs(positionUs: number): number {
    return positionUs;
  }

  seekTo(positionUs: number): number {
    for (const stream of this.#streams) stream.seekTo(positionUs);
    return positionUs;
  }

  continueLoading(): void {}

  discardBuffer(): void {}
}

class SilenceStream implements SampleStream {
  readonly endTimeUs: number;
  readonly #data: Uint8Array = new Uint8Array(PACKET_BYTES);
  #timeUs: number = 0;

  constructor(positionUs: number, endTimeUs: number) {
    this.endTimeUs = endTimeUs;
    this.seekTo(positionUs);
  }

  seekTo(positionUs: number): void {
    this.#timeUs = positionUs - (positionUs % PACKET_US);
  }

  peek(): StreamRead {
    if (this.#timeUs >= this.endTimeUs) return 'end';
    return { timeUs: this.#timeUs, durationUs: PACKET_US, isKeyframe: true, data: this.#data, format: FORMAT };
  }

  read(): StreamRead {
    const next = this.peek();
    if (next !== 'end') this.#timeUs += PACKET_US;
    return next;
  }

  skipToKeyframe(timeUs: number): number {
    const count = Math.max(0, Math.floor((Math.min(timeUs, this.endTimeUs - 1) - this.#timeUs) / PACKET_US));
    this.#timeUs += count * PACKET_US;
    return count;
  }
}
