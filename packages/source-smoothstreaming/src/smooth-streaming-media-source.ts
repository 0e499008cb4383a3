import { PlaybackError, SingleWindowTimeline, type MediaItem } from '@exoweb/common';
import { BaseMediaSource, type MediaPeriod, type MediaPeriodId } from '@exoweb/exoplayer';
import {
  ChunkMediaPeriod,
  createChunkServices,
  servicesForPeriod,
  type ChunkServices,
  type ChunkSource,
  type StreamingOptions,
} from '@exoweb/exoplayer/streaming';
import { FragmentSource } from './fragment-source';
import { loadFirstManifest } from './load-first-manifest';
import { ManifestFeed } from './manifest-feed';

/** What a SmoothStreamingMediaSource plays, and with what. The item is a manifest, or the `.ism` or `.isml` above one. */
export type SmoothStreamingMediaSourceOptions = StreamingOptions;

/** Plays Smooth Streaming, on demand and live. Its timeline is one window with one period. */
export class SmoothStreamingMediaSource extends BaseMediaSource {
  readonly #options: SmoothStreamingMediaSourceOptions;
  /** Each period's sources that are in use, and how to tell them of a new manifest. */
  readonly #periods: Map<ChunkMediaPeriod, Map<FragmentSource, () => void>> = new Map();
  #mediaItem: MediaItem;
  #session: { readonly services: ChunkServices; readonly feed: ManifestFeed } | undefined;

  constructor(options: SmoothStreamingMediaSourceOptions) {
    super();
    this.#options = options;
    this.#mediaItem = options.mediaItem;
  }

  get mediaItem(): MediaItem {
    return this.#mediaItem;
  }

  /** Takes an item with the same `uri` and `data` as the current one. */
  updateMediaItem(mediaItem: MediaItem): void {
    this.#mediaItem = mediaItem;
    this.#publish();
  }

  createPeriod(id: MediaPeriodId): MediaPeriod {
    if (!this.#session?.feed.window) throw new Error('the SmoothStreamingMediaSource has no timeline yet');
    const { feed } = this.#session;
    const services = servicesForPeriod(this.#session.services, id);
    const sources = new Map<FragmentSource, () => void>();
    const { streams, isLive } = feed.manifest;
    const period = new ChunkMediaPeriod({
      streams: streams
        .filter(({ fragments }) => isLive || fragments.first)
        .map((stream) => ({
          id: stream.id,
          encodings: stream.qualities.map(({ format }) => format),
          createSource: (onUpdate: () => void): ChunkSource => {
            const source: FragmentSource = new FragmentSource(stream, feed, () => void sources.delete(source));
            sources.set(source, onUpdate);
            return source;
          },
        })),
      services,
      getRejoinPositionUs: (): number => feed.rejoinPositionUs,
      // All that is listed plays first.
      getError: (): PlaybackError | undefined =>
        feed.error && [...sources.keys()].some(({ isWaiting }) => isWaiting) ? feed.error : undefined,
    });
    this.#periods.set(period, sources);
    return period;
  }

  releasePeriod(period: MediaPeriod): void {
    if (period instanceof ChunkMediaPeriod && this.#periods.delete(period)) period.release();
  }

  protected onPrepare(signal: AbortSignal): void {
    const isLive = (): boolean | undefined => this.#session?.feed.manifest.isLive;
    const services = createChunkServices(this.#options, this.context, { format: 'smooth', isLive });
    signal.addEventListener('abort', () => {
      for (const period of this.#periods.keys()) this.releasePeriod(period);
      this.#session = undefined;
    });
    this.#run(services, signal).catch((thrown: unknown) => {
      if (!signal.aborted) this.fail(PlaybackError.from(thrown));
    });
  }

  async #run(services: ChunkServices, signal: AbortSignal): Promise<void> {
    const manifest = await loadFirstManifest(this.#mediaItem, services, signal);
    signal.throwIfAborted();
    const feed = new ManifestFeed(manifest, this.#mediaItem, services);
    this.#session = { services, feed };
    this.#publish();
    await feed.follow(() => {
      if (feed.error && !feed.window) throw feed.error;
      this.#publish();
      for (const sources of this.#periods.values()) for (const onUpdate of [...sources.values()]) onUpdate();
    }, signal);
  }

  #publish(): void {
    const window = this.#session?.feed.window;
    if (window) this.publishTimeline(new SingleWindowTimeline({ ...window, mediaItem: this.#mediaItem }));
  }
}
