import {
  msToUs,
  SingleWindowTimeline,
  sleep,
  type Clock,
  type LiveConfiguration,
  type MediaItem,
  type Timeline,
} from '@exoweb/common';
import type { DataReader, DataSource, DataSpec } from '@exoweb/datasource';
import { BaseMediaSource, type MediaPeriod } from '@exoweb/exoplayer';
import {
  ChunkMediaPeriod,
  createChunkServices,
  type ChunkServices,
  type ChunkStream,
  type StreamingOptions,
} from '@exoweb/exoplayer/streaming';
import { FakeDataSource, type FakeDataSourceOptions, type FakeFault } from '../fake-data-source';
import { FakeChunkSource, type FakeMediaHooks, type FakeOrigin } from './fake-chunk-source';
import { FakeContent, viewZeros, type FakeContentOptions, type FakeSegment } from './fake-content';

/** Makes a FakeAdaptiveMediaSource live. The target offset is three segments, or three parts, by default. */
export interface FakeLiveOptions extends LiveConfiguration {
  /** How much stays available. Six segments by default. */
  readonly windowMs?: number;
  /** How much has been encoded when the source is made. By default, one window. */
  readonly ageMs?: number;
  /** Serves the unfinished segment in parts of this length, and holds the reply for the next until it is encoded. */
  readonly partMs?: number;
}

/** How a FakeAdaptiveMediaSource behaves. */
export interface FakeAdaptiveMediaSourceOptions
  extends FakeContentOptions, FakeMediaHooks, Omit<StreamingOptions, 'mediaItem' | 'dataSource'> {
  /** The player's clock. */
  readonly clock: Clock;
  readonly mediaItem?: MediaItem;
  /** A minute by default. A live stream ends when it is this long, and by default never. */
  readonly durationMs?: number;
  readonly live?: FakeLiveOptions;
  /** Give it a `link` for a speed that follows a trace. It is instant by default, and reads are of 64 KiB. */
  readonly network?: Omit<FakeDataSourceOptions, 'clock' | 'resources'>;
  /** How many servers each stream can fail over through. One by default. */
  readonly locationCount?: number;
  /** Makes the period read a chunk before it offers any track. */
  readonly needsProbe?: boolean;
  /** Asked whenever a segment starts to load. Its `uri` is set to the segment's. */
  readonly getFault?: (segment: FakeSegment) => FakeFault | undefined;
  /** Hears whenever a segment starts to load, in place of the log in `loads`. */
  readonly onLoad?: (segment: FakeSegment) => void;
}

/** Each stream loads a chunk at a time, so no more than this are in use. */
const MAX_SERVED: number = 256;

/** A made-up adaptive stream, on demand or live, that plays through the real ChunkMediaPeriod. */
export class FakeAdaptiveMediaSource extends BaseMediaSource {
  readonly mediaItem: MediaItem;
  /** Serves the segments. */
  readonly dataSource: FakeDataSource;
  /** Every segment that has started to load, in order. */
  readonly loads: FakeSegment[] = [];
  readonly #options: FakeAdaptiveMediaSourceOptions;
  readonly #origin: FakeOrigin;
  readonly #listeners: Set<() => void> = new Set();
  readonly #periods: Set<MediaPeriod> = new Set();
  readonly #windowUs: number;
  /** The time on the clock at which a live stream began. */
  readonly #startMs: number;
  readonly #startUnixTimeMs: number;
  /** The end of each segment that has been asked for lately, by address. */
  readonly #served: Map<string, number> = new Map();
  #services: ChunkServices | undefined;

  constructor(options: FakeAdaptiveMediaSourceOptions) {
    super();
    const { clock, live, mediaItem = { uri: 'fake:adaptive' }, durationMs = live ? Infinity : 60_000 } = options;
    const content = new FakeContent(options, mediaItem.id);
    const windowMs = live?.windowMs ?? (content.segmentUs * 6) / 1000;
    const ageMs = live?.ageMs ?? windowMs;
    this.mediaItem = mediaItem;
    this.dataSource = new FakeDataSource({ clock, chunkBytes: 65_536, ...options.network });
    this.#options = options;
    this.#windowUs = msToUs(windowMs);
    this.#startMs = clock.nowMs() - ageMs;
    this.#startUnixTimeMs = clock.unixTimeMs() - ageMs;
    this.#origin = {
      content,
      hooks: options,
      locationCount: options.locationCount ?? 1,
      partUs: live?.partMs === undefined ? undefined : msToUs(live.partMs),
      mediaEndUs: durationMs * 1000,
      getWindow: (): ReturnType<FakeOrigin['getWindow']> => this.#getWindow(),
      serve: (segment: FakeSegment, byteLength: number): string => this.#serve(segment, byteLength),
      watch: (listener: () => void): (() => void) => {
        this.#listeners.add(listener);
        return () => void this.#listeners.delete(listener);
      },
    };
  }

  /** For a live stream, the time in the period that is being encoded now. */
  get liveEdgeUs(): number {
    return msToUs(this.#options.clock.nowMs() - this.#startMs);
  }

  /** The size of the samples that its periods hold. */
  get bufferedBytes(): number {
    return [...this.#periods].reduce((sum, period) => sum + period.bufferedBytes, 0);
  }

  /** Whether the source is unprepared, and has no period or ChunkSource out. */
  get isReleased(): boolean {
    return !this.isPrepared && this.#periods.size + this.#listeners.size === 0;
  }

  createPeriod(): MediaPeriod {
    const streams = this.#origin.content.streams.map((stream): ChunkStream => {
      return {
        ...stream,
        needsProbe: this.#options.needsProbe && stream.id !== 'text',
        createSource: (onUpdate) => new FakeChunkSource(stream, this.#origin, onUpdate),
      };
    });
    const getRejoinPositionUs = (): number => this.#getDefaultPositionUs();
    const period = new ChunkMediaPeriod({ streams, services: this.#services!, getRejoinPositionUs });
    this.#periods.add(period);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    if (!(period instanceof ChunkMediaPeriod) || !this.#periods.delete(period)) {
      throw new Error('not a period of this source');
    }
    period.release();
  }

  protected onPrepare(signal: AbortSignal): void {
    const { clock } = this.#options;
    const dataSource: DataSource = { open: (spec, requestSignal) => this.#open(spec, requestSignal) };
    this.#services = createChunkServices({ ...this.#options, mediaItem: this.mediaItem, dataSource }, this.context);
    let cancel: (() => void) | undefined;
    const refresh = (): void => {
      const { isLive, endUs } = this.#getWindow();
      if (isLive) cancel = clock.schedule((endUs + this.#stepUs - this.liveEdgeUs) / 1000, refresh);
      this.publishTimeline(this.#createTimeline());
      for (const listener of this.#listeners) listener();
    };
    signal.addEventListener('abort', () => cancel?.());
    refresh();
  }

  /** How much a live stream grows by at a time. */
  get #stepUs(): number {
    return this.#origin.partUs ?? this.#origin.content.segmentUs;
  }

  get #targetOffsetUs(): number {
    const targetOffsetMs = this.mediaItem.live?.targetOffsetMs ?? this.#options.live?.targetOffsetMs;
    return targetOffsetMs === undefined ? this.#stepUs * 3 : msToUs(targetOffsetMs);
  }

  #getWindow(): ReturnType<FakeOrigin['getWindow']> {
    const { mediaEndUs, content } = this.#origin;
    if (!this.#options.live) return { startUs: 0, endUs: mediaEndUs, isLive: false };
    const endUs = Math.min(mediaEndUs, Math.floor(this.liveEdgeUs / this.#stepUs) * this.#stepUs);
    const startUs = Math.max(0, Math.floor((endUs - this.#windowUs) / content.segmentUs) * content.segmentUs);
    return { startUs, endUs, isLive: endUs < mediaEndUs };
  }

  /** In the period. */
  #getDefaultPositionUs(): number {
    const { startUs, endUs, isLive } = this.#getWindow();
    return isLive ? Math.max(startUs, Math.min(endUs, this.liveEdgeUs - this.#targetOffsetUs)) : startUs;
  }

  #createTimeline(): Timeline {
    const { startUs, endUs, isLive } = this.#getWindow();
    const { windowMs: _window, ageMs: _age, partMs: _part, ...live } = this.#options.live ?? {};
    return new SingleWindowTimeline({
      mediaItem: this.mediaItem,
      durationUs: endUs - startUs,
      positionInFirstPeriodUs: startUs,
      defaultPositionUs: this.#getDefaultPositionUs() - startUs,
      isSeekable: true,
      isDynamic: isLive,
      live: isLive ? { ...live, ...this.mediaItem.live, targetOffsetMs: this.#targetOffsetUs / 1000 } : undefined,
      startUnixTimeMs: this.#options.live && this.#startUnixTimeMs + startUs / 1000,
      periods: [{ uid: '0', durationUs: isLive ? undefined : endUs }],
    });
  }

  #serve(segment: FakeSegment, byteLength: number): string {
    const { streamId, encodingIndex, startUs, endUs, location } = segment;
    const { onLoad, getFault } = this.#options;
    const uri = `fake://server-${location}/${streamId}/${encodingIndex}/${startUs / 1000}`;
    if (onLoad) onLoad(segment);
    else this.loads.push(segment);
    if (this.#served.size > MAX_SERVED) {
      const [oldest] = this.#served.keys();
      this.#served.delete(oldest!);
      this.dataSource.removeResource(oldest!);
    }
    this.#served.delete(uri);
    this.#served.set(uri, endUs);
    this.dataSource.setResource(uri, viewZeros(byteLength));
    const fault = getFault?.(segment);
    if (getFault) this.dataSource.clearFaults(uri);
    if (fault) this.dataSource.addFault({ ...fault, uri });
    return uri;
  }

  async #open(spec: DataSpec, signal: AbortSignal): Promise<DataReader> {
    const waitUs = this.#options.live ? (this.#served.get(spec.uri.split('?')[0]!) ?? 0) - this.liveEdgeUs : 0;
    if (waitUs > 0) await sleep(this.#options.clock, waitUs / 1000, signal);
    return this.dataSource.open(spec, signal);
  }
}
