import {
  msToUs,
  type Clock,
  type Format,
  type MediaMetadata,
  type PlaybackError,
  type SeekParameters,
  type TrackGroup,
} from '@exoweb/common';
import type {
  AdReport,
  MediaPeriod,
  SampleStream,
  SelectedStreams,
  StreamRead,
  StreamRequest,
} from '@exoweb/exoplayer';
import { fakeAudioFormat, fakeVideoFormat } from './fake-sample-stream';

/** How a fake period behaves. Its samples are 40 ms apart and 1000 bytes each, and video has a keyframe each second. */
export interface FakePeriodOptions {
  /** One track group for each. Video and audio by default. */
  readonly formats?: readonly Format[];
  /** The tags in the media. */
  readonly metadata?: MediaMetadata;
  /** Ends the tracks of a type before the period does. */
  readonly trackDurationsUs?: Readonly<Partial<Record<Format['type'], number>>>;
  /** How long it takes to find the tracks. */
  readonly prepareDelayMs?: number;
  /** How long it takes to load each second of media. */
  readonly loadDelayMs?: number;
  /** Asked before preparing (with `undefined`) and before loading from each position. An answer fails the period. */
  readonly getError?: (positionUs: number | undefined) => PlaybackError | undefined;
}

const SAMPLE_US = 40_000;
const KEYFRAME_US = 1_000_000;
const DATA = new Uint8Array(1000);

/** The part of the period that is loaded. */
interface Loaded {
  fromUs: number;
  toUs: number;
}

/** A period that loads made-up samples on a clock, a second at a time. */
export class FakeMediaPeriod implements MediaPeriod {
  trackGroups: readonly TrackGroup[] | undefined;
  error: PlaybackError | undefined;
  readonly metadata: MediaMetadata | undefined;
  /** Hears what the player reports. */
  report: ((report: AdReport) => void) | undefined;
  readonly #clock: Clock;
  readonly #options: FakePeriodOptions;
  readonly #getEndUs: () => number;
  readonly #loaded: Loaded = { fromUs: 0, toUs: 0 };
  #streams: readonly CountedStream[] = [];
  #onUpdate: () => void = (): void => {};
  #cutUs: number = Infinity;
  #cancelStep: (() => void) | undefined;

  /** `getEndUs` gives the period's duration as now known, or `Infinity`. */
  constructor(clock: Clock, getEndUs: () => number, options: FakePeriodOptions = {}) {
    this.#clock = clock;
    this.#getEndUs = (): number => Math.min(getEndUs(), this.#cutUs);
    this.#options = options;
    this.metadata = options.metadata;
  }

  get isLoading(): boolean {
    return this.#cancelStep !== undefined;
  }

  get bufferedPositionUs(): number {
    return this.#loaded.toUs >= this.#getEndUs() ? Infinity : this.#loaded.toUs;
  }

  get bufferedBytes(): number {
    return Math.ceil((this.#loaded.toUs - this.#loaded.fromUs) / SAMPLE_US) * DATA.length * this.#streams.length;
  }

  prepare(_positionUs: number, onUpdate: () => void): void {
    this.#onUpdate = onUpdate;
    this.#step(this.#options.prepareDelayMs, undefined, () =>
      this.setFormats(this.#options.formats ?? [fakeVideoFormat, fakeAudioFormat]),
    );
  }

  /** Changes the tracks, as a stream may while it plays. Those with the same format keep their group. */
  setFormats(formats: readonly Format[]): void {
    const old = this.trackGroups;
    this.trackGroups = formats.map(
      (format, index) =>
        old?.find((group) => group.formats[0] === format) ?? { id: `${index}`, type: format.type, formats: [format] },
    );
    this.#onUpdate();
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    this.#loadFrom(positionUs);
    this.#streams = requests.map(({ selection, current }) => {
      if (current instanceof CountedStream) return current;
      const format = selection.group.formats[selection.trackIndices[0]!]!;
      const getEndUs = (): number =>
        Math.min(this.#getEndUs(), this.#options.trackDurationsUs?.[format.type] ?? Infinity);
      const stream = new CountedStream(format, this.#loaded, getEndUs);
      stream.seekTo(positionUs);
      return stream;
    });
    return { streams: this.#streams, positionUs };
  }

  getAdjustedSeekPositionUs(positionUs: number, { toleranceBeforeMs, toleranceAfterMs }: SeekParameters): number {
    const beforeUs = floorTo(KEYFRAME_US, positionUs);
    const allowed = [beforeUs, beforeUs + KEYFRAME_US].filter(
      (us) =>
        us >= positionUs - msToUs(toleranceBeforeMs) &&
        us <= positionUs + msToUs(toleranceAfterMs) &&
        us < this.#getEndUs(),
    );
    return allowed.sort((a, b) => Math.abs(a - positionUs) - Math.abs(b - positionUs))[0] ?? positionUs;
  }

  seekTo(positionUs: number): number {
    this.#loadFrom(positionUs);
    for (const stream of this.#streams) stream.seekTo(positionUs);
    return positionUs;
  }

  continueLoading(): void {
    if (this.isLoading || this.error || !this.trackGroups || this.bufferedPositionUs === Infinity) return;
    this.#step(this.#options.loadDelayMs, this.#loaded.toUs, () => (this.#loaded.toUs += KEYFRAME_US));
  }

  discardBuffer(positionUs: number): void {
    const unreadUs = Math.min(positionUs, this.#loaded.toUs, ...this.#streams.map((stream) => stream.unreadFromUs));
    this.#loaded.fromUs = Math.max(this.#loaded.fromUs, floorTo(KEYFRAME_US, unreadUs));
  }

  setEndUs(endUs: number = Infinity): boolean {
    const oldEndUs = this.#getEndUs();
    const isFine = this.#streams.every((stream) => (endUs > oldEndUs ? !stream.hasEnded : stream.readToUs < endUs));
    this.#cutUs = endUs;
    return isFine;
  }

  release(): void {
    this.#cancelStep?.();
    this.#cancelStep = undefined;
  }

  #loadFrom(positionUs: number): void {
    const keyframeUs = floorTo(KEYFRAME_US, Math.min(positionUs, this.#getEndUs() - 1));
    if (keyframeUs >= this.#loaded.fromUs && keyframeUs <= this.#loaded.toUs) return;
    this.release();
    this.error = undefined;
    this.#loaded.fromUs = this.#loaded.toUs = Math.max(0, keyframeUs);
  }

  #step(delayMs: number = 0, positionUs: number | undefined, finish: () => void): void {
    this.#cancelStep = this.#clock.schedule(delayMs, () => {
      this.#cancelStep = undefined;
      this.error = this.#options.getError?.(positionUs);
      if (!this.error) finish();
      this.#onUpdate();
    });
  }
}

/** Makes up its samples as it is read. */
class CountedStream implements SampleStream {
  /** Whether it has told its reader that there is no more. */
  hasEnded: boolean = false;
  readonly #format: Format;
  readonly #loaded: Loaded;
  readonly #getEndUs: () => number;
  readonly #keyframeUs: number;
  #nextUs: number = 0;

  constructor(format: Format, loaded: Loaded, getEndUs: () => number) {
    this.#format = format;
    this.#loaded = loaded;
    this.#getEndUs = getEndUs;
    this.#keyframeUs = format.type === 'video' ? KEYFRAME_US : SAMPLE_US;
  }

  get unreadFromUs(): number {
    return this.#nextUs >= this.#getEndUs() ? Infinity : this.#nextUs;
  }

  /** The time of the last sample read. */
  get readToUs(): number {
    return this.#nextUs - SAMPLE_US;
  }

  seekTo(positionUs: number): void {
    this.hasEnded = false;
    this.#nextUs = floorTo(this.#keyframeUs, positionUs);
  }

  peek(): StreamRead {
    const timeUs = this.#nextUs;
    const leftUs = this.#getEndUs() - timeUs;
    this.hasEnded ||= leftUs <= 0;
    if (leftUs <= 0) return 'end';
    if (timeUs >= this.#loaded.toUs) return undefined;
    const isKeyframe = timeUs % this.#keyframeUs === 0;
    return { timeUs, durationUs: Math.min(SAMPLE_US, leftUs), isKeyframe, data: DATA, format: this.#format };
  }

  read(): StreamRead {
    const read = this.peek();
    if (typeof read === 'object') this.#nextUs += SAMPLE_US;
    return read;
  }

  skipToKeyframe(timeUs: number): number {
    const keyframeUs = floorTo(this.#keyframeUs, Math.min(timeUs, this.#loaded.toUs - 1, this.#getEndUs() - 1));
    const skipped = Math.max(0, (keyframeUs - this.#nextUs) / SAMPLE_US);
    this.#nextUs += skipped * SAMPLE_US;
    return skipped;
  }
}

function floorTo(stepUs: number, timeUs: number): number {
  return Math.floor(timeUs / stepUs) * stepUs;
}
