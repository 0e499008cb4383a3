import type { MediaMetadata, PlaybackError, SeekParameters, TrackGroup } from '@exoweb/common';
import type { LoadingInfo, MediaPeriod, SelectedStreams, StreamRequest } from '../media-period';
import { discardPlayed } from '../retention';
import type { SampleStream } from '../sample-stream';
import { adjustSeekPositionUs } from '../seek-adjustment';
import { ChunkLoader, type ChunkLoaderOwner } from './chunk-loader';
import type { ChunkServices, ChunkStream } from './chunk-source';
import type { ChunkTrack } from './chunk-track';
import { findEdgeSkipUs } from './empty-edges';

/** How far one stream may be loaded ahead of another. */
const MAX_LEAD_US: number = 4_000_000;
/** How far ahead of the position a stream loads without being asked to. */
const UNASKED_LEAD_US: number = 30_000_000;
/** Sound runs out this much before its manifest says, at most. */
const EDGE_SLACK_US: number = 100_000;
/** A link this many times the video's bitrate has room for sound beside the first picture. */
const FAST_LINK_FACTOR: number = 10;

/** What a ChunkMediaPeriod plays. */
export interface ChunkMediaPeriodOptions {
  readonly streams: readonly ChunkStream[];
  readonly services: ChunkServices;
  /** For a live stream: where to go on from, in the period, when playback has fallen out of the window. */
  readonly getRejoinPositionUs?: () => number | undefined;
  /** Where the period ends, if its last chunks may run past that. */
  readonly getEndTimeUs?: () => number | undefined;
  /** A failure of the source, to raise when playback runs out. */
  readonly getError?: () => PlaybackError | undefined;
}

/** A period whose media comes in chunks, as that of HLS and DASH does. Call `release` when the player releases it. */
export class ChunkMediaPeriod implements MediaPeriod {
  readonly #options: ChunkMediaPeriodOptions;
  readonly #loaders: readonly ChunkLoader[];
  /** The track of every group that has been offered. The player may select from a list that has just been replaced. */
  readonly #owners: WeakMap<TrackGroup, { readonly loader: ChunkLoader; readonly track: ChunkTrack }> = new WeakMap();
  #groups: readonly TrackGroup[] | undefined;
  #info: LoadingInfo = { positionUs: 0, speed: 1 };
  #onUpdate: () => void = () => undefined;

  constructor(options: ChunkMediaPeriodOptions) {
    this.#options = options;
    const getInfo = (): LoadingInfo => this.#info;
    const owner: ChunkLoaderOwner = {
      get info(): LoadingInfo {
        return getInfo();
      },
      getOtherBitrate: (self) => this.#loaders.reduce((sum, loader) => sum + (loader === self ? 0 : loader.bitrate), 0),
      onUpdate: () => this.#onUpdate(),
    };
    this.#loaders = options.streams.map((stream) => new ChunkLoader(stream, options.services, owner));
  }

  get trackGroups(): readonly TrackGroup[] | undefined {
    if (!this.#loaders.every(({ tracks }) => tracks.areKnown)) return undefined;
    const groups = this.#loaders.flatMap(({ tracks }) => tracks.groups);
    if (groups.length === this.#groups?.length && groups.every((group, i) => group === this.#groups![i])) {
      return this.#groups;
    }
    for (const loader of this.#loaders) {
      for (const track of loader.tracks.all) this.#owners.set(track.group, { loader, track });
    }
    return (this.#groups = groups);
  }

  get metadata(): MediaMetadata | undefined {
    return this.#loaders.find(({ tracks }) => tracks.metadata)?.tracks.metadata;
  }

  get error(): PlaybackError | undefined {
    // The player stops loading at an error, so the other streams must first get as far as the one that has failed.
    const { bufferedPositionUs } = this;
    const isDue = ({ error, bufferedUs, tracks }: ChunkLoader): boolean =>
      error !== undefined && (!tracks.areKnown || bufferedUs <= bufferedPositionUs);
    return this.#active.find(isDue)?.error ?? this.#options.getError?.();
  }

  get bufferedPositionUs(): number {
    return Math.min(...this.#pacing.map(({ bufferedUs }) => bufferedUs));
  }

  get bufferedBytes(): number {
    return this.#active.flatMap(({ tracks }) => tracks.all).reduce((sum, { queue }) => sum + queue.byteLength, 0);
  }

  get isLoading(): boolean {
    return this.#pacing.some(({ isLoading }) => isLoading);
  }

  get #active(): ChunkLoader[] {
    return this.#loaders.filter(({ source }) => source);
  }

  /** The streams that the LoadControl governs. */
  get #pacing(): ChunkLoader[] {
    const awaited = this.#loaders.filter(({ isAwaited }) => isAwaited);
    return awaited.length > 0 ? awaited : this.#active;
  }

  prepare(positionUs: number, onUpdate: () => void): void {
    this.#onUpdate = onUpdate;
    this.#info = { positionUs, speed: 1, isBuffering: true };
    for (const loader of this.#loaders.filter(({ stream }) => stream.needsProbe)) {
      const { encodings } = loader.stream;
      loader.activate(positionUs);
      loader.choice.setIndices(
        [...encodings.keys()].sort((a, b) => (encodings[b]!.bitrate ?? 0) - (encodings[a]!.bitrate ?? 0)),
      );
    }
  }

  selectTracks(requests: readonly StreamRequest[], positionUs: number): SelectedStreams {
    this.#info = { ...this.#info, positionUs };
    const chosen = requests.map((request) => ({ ...request, ...this.#owners.get(request.selection.group)! }));
    for (const loader of this.#loaders) {
      const own = chosen.filter((request) => request.loader === loader);
      const isFirst = !loader.tracks.all.some(({ stream }) => stream);
      for (const track of loader.tracks.all)
        if (!own.some((request) => request.track === track)) track.stream = undefined;
      if (own.length === 0) {
        loader.deactivate();
        continue;
      }
      loader.activate(positionUs);
      const main = own.find(({ selection }) => selection.group.id === loader.stream.id);
      loader.choice.setIndices(main?.selection.trackIndices ?? [findCheapest(loader.stream)]);
      if (isFirst) loader.adoptProbe(positionUs);
      else if (main) loader.replaceDeselected();
    }
    const streams = chosen.map(({ loader, track, current }): SampleStream => {
      if (current && current === track.stream && track.isStreamUsable) return current;
      loader.startTrack(track, positionUs);
      return track.openStream(() => this.#options.getEndTimeUs?.());
    });
    return { streams, positionUs };
  }

  getAdjustedSeekPositionUs(positionUs: number, parameters: SeekParameters): number {
    const video = this.#active.find(({ tracks: { main } }) => main.type === 'video' && main.stream);
    return adjustSeekPositionUs(positionUs, parameters, video?.source?.getKeyframeTimesUs?.(positionUs) ?? []);
  }

  seekTo(positionUs: number): number {
    this.#info = { ...this.#info, positionUs, isBuffering: true };
    for (const loader of this.#active) loader.seekTo(positionUs);
    return positionUs;
  }

  continueLoading(info: LoadingInfo): void {
    this.#info = info;
    const limitUs = Math.max(this.bufferedPositionUs, info.positionUs) + MAX_LEAD_US;
    const pacing = this.#pacing;
    const video = pacing.find(({ tracks }) => tracks.main.type === 'video');
    if (video && video.bufferedUs <= limitUs) video.continueLoading();
    if (video && info.isBuffering && this.#needsWholeLink(video)) return;
    for (const loader of pacing) if (loader !== video && loader.bufferedUs <= limitUs) loader.continueLoading();
  }

  reevaluate(info: LoadingInfo): number | undefined {
    this.#info = info;
    const pacing = this.#pacing;
    for (const loader of this.#active) {
      const isPaced = pacing.includes(loader);
      if (isPaced) loader.adapt();
      // The player asks for nothing once it has seen sound and pictures loaded to the end, and gone on to the next period.
      const isUnasked = !isPaced || loader.isRefilling;
      if (isUnasked && loader.bufferedUs < info.positionUs + UNASKED_LEAD_US) loader.continueLoading();
      if (loader.tracks.all.filter((track) => track.follow(info.positionUs)).length > 0) this.#onUpdate();
    }
    return (
      this.#findRejoinUs(pacing, info) ??
      findEdgeSkipUs(pacing, info.positionUs, this.#options.getEndTimeUs?.()) ??
      findGapEndUs(pacing, info.positionUs)
    );
  }

  suspend(): void {
    for (const loader of this.#active) loader.suspend();
  }

  discardBuffer(positionUs: number, toKeyframe: boolean): void {
    const active = this.#active;
    discardPlayed(
      active.flatMap(({ tracks }) => tracks.all),
      positionUs,
      toKeyframe,
    );
    for (const { history, tracks } of active) {
      history.discardTo(positionUs);
      // Only sound and pictures can tell by their queues how far back they reach.
      if (!tracks.main.isDense) history.startUs = Math.max(history.startUs, positionUs);
    }
  }

  /** Stops all loading and frees the samples. */
  release(): void {
    this.#onUpdate = (): void => undefined;
    for (const loader of this.#active) loader.deactivate();
  }

  /**
   * Whether the first picture is on its way over a link that other streams would slow. Sound loses nothing by waiting for it,
   * as enough video to start on takes longer there than sound's round trip does.
   */
  #needsWholeLink({ state, isLoading, tracks, bitrate }: ChunkLoader): boolean {
    const isFast = this.#options.services.bandwidthMeter.estimateBps > FAST_LINK_FACTOR * bitrate;
    return !isFast && state === 'ready' && isLoading && tracks.main.queue.byteLength === 0;
  }

  /** What was loaded before the window moved on plays first. */
  #findRejoinUs(pacing: readonly ChunkLoader[], { positionUs, isBuffering }: LoadingInfo): number | undefined {
    const isOut = ({ state, bufferedUs }: ChunkLoader): boolean =>
      state === 'expired' && (isBuffering === true || positionUs >= bufferedUs - EDGE_SLACK_US);
    const rejoinUs = pacing.some(isOut) ? this.#options.getRejoinPositionUs?.() : undefined;
    return rejoinUs !== undefined && rejoinUs > positionUs ? rejoinUs : undefined;
  }
}

/** Where media goes on, if no stream has any at the position. */
function findGapEndUs(loaders: readonly ChunkLoader[], positionUs: number): number | undefined {
  const endUs = Math.min(...loaders.map(({ history }) => history.findGapEndUs(positionUs) ?? positionUs));
  return endUs < Infinity && endUs > positionUs + EDGE_SLACK_US ? endUs : undefined;
}

/** The encoding to load when only a track that is muxed into all of them is wanted. */
function findCheapest({ encodings }: ChunkStream): number {
  const bitrates = encodings.map(({ bitrate }) => bitrate ?? Infinity);
  return bitrates.indexOf(Math.min(...bitrates));
}
