import { PlaybackError, type Sample } from '@exoweb/common';
import type { LoadingInfo } from '../media-period';
import { ChunkHistory } from './chunk-history';
import { ChunkLoad } from './chunk-load';
import type { Chunk, ChunkServices, ChunkSource, ChunkStream, RequestFacts } from './chunk-source';
import type { ChunkTrack } from './chunk-track';
import { EncodingChoice, type StreamState } from './encoding-choice';
import { KeyframeSearch } from './keyframe-search';
import { StreamTracks } from './stream-tracks';

/** Chunks that start sooner than this are not replaced, as there would be no time to load others. */
const REPLACEMENT_LEAD_US: number = 1_000_000;
/** How many damaged segments in a row are passed over before that is an error. */
const MAX_SKIPPED: number = 3;

/** What a ChunkLoader needs of its period. */
export interface ChunkLoaderOwner {
  /** The latest that the player has said. */
  readonly info: LoadingInfo;
  getOtherBitrate(loader: ChunkLoader): number;
  onUpdate(): void;
}

/** Loads one stream, a chunk at a time. See the README in this folder. */
export class ChunkLoader {
  readonly stream: ChunkStream;
  readonly tracks: StreamTracks;
  readonly history: ChunkHistory = new ChunkHistory();
  readonly choice: EncodingChoice;
  /** Present while the stream is active. */
  source: ChunkSource | undefined;
  /** `wait`, `end` and `expired` are the source's last answer. */
  state: 'ready' | 'wait' | 'end' | 'expired' = 'ready';
  error: PlaybackError | undefined;
  readonly #services: ChunkServices;
  readonly #owner: ChunkLoaderOwner;
  #load: ChunkLoad | undefined;
  /** The encoding that the next chunk is to be in, once that is decided. */
  #nextIndex: number | undefined;
  /** The encodings that have a gap, or damage, where the next chunk is wanted. */
  #lacking: number[] = [];
  /** Why the next chunk may overlap what is held, if it may. */
  #splice: 'whole' | 'cut' | undefined;
  #search: KeyframeSearch | undefined;
  #skippedCount: number = 0;
  #segmentStartUs: number | undefined;
  #segmentDurationUs: number | undefined;

  constructor(stream: ChunkStream, services: ChunkServices, owner: ChunkLoaderOwner) {
    this.stream = stream;
    this.#services = services;
    this.#owner = owner;
    this.choice = new EncodingChoice(stream.encodings, services);
    this.tracks = new StreamTracks(stream, {
      admit: (track: ChunkTrack, sample: Sample): boolean =>
        track.type !== 'video' || track !== this.tracks.main || (this.#search?.admit(sample) ?? true),
      warn: services.warn,
    });
  }

  /** Whether playback waits for it. Subtitles are loaded on the side. */
  get isAwaited(): boolean {
    const { all, areKnown } = this.tracks;
    return this.source !== undefined && (!areKnown || all.some(({ isDense, stream }) => isDense && stream));
  }

  get isLoading(): boolean {
    return this.#load ? !this.#load.isPaused : this.state === 'wait';
  }

  /** The bitrate of what it is loading. */
  get bitrate(): number {
    const index = this.#load?.encodingIndex ?? this.history.last?.index ?? this.choice.indices.at(-1) ?? 0;
    return (this.source && this.stream.encodings[index]!.bitrate) ?? 0;
  }

  get bufferedUs(): number {
    if (this.state === 'end') return Infinity;
    const { nextUs } = this.history;
    const awaited = this.tracks.all.filter(({ isAwaited }) => isAwaited);
    if (!this.#load || awaited.length === 0) return nextUs;
    const loadedUs = Math.min(...awaited.map(({ queue }) => queue.largestTimeUs ?? -Infinity));
    return Math.max(nextUs, Math.min(loadedUs, this.#load.chunk.endUs));
  }

  /** Starts the stream at a time, if it is not active. */
  activate(timeUs: number): void {
    if (this.source) return;
    this.source = this.stream.createSource(() => this.#onSourceUpdate());
    this.#reset(timeUs);
  }

  deactivate(): void {
    const { source } = this;
    this.source = undefined;
    this.#reset(0);
    source?.release?.();
  }

  /** Changes the encodings to choose from. What is loaded of others is replaced, as soon as that is safe. */
  setEncodings(indices: readonly number[]): void {
    this.choice.setIndices(indices);
    if (!indices.includes(this.#nextIndex ?? -1)) this.#nextIndex = undefined;
    const safeUs = this.#owner.info.positionUs + REPLACEMENT_LEAD_US;
    const unwanted = this.history.after(safeUs).find(({ index, isGap }) => !isGap && !indices.includes(index));
    const load = this.#load;
    if (unwanted && this.history.reloadFrom(unwanted)) this.#interrupt();
    else if (load && !indices.includes(load.encodingIndex) && load.chunk.startUs > safeUs) this.#interrupt();
  }

  seekTo(timeUs: number): void {
    const { all } = this.tracks;
    const reachUs = this.state === 'end' ? Infinity : (this.#load?.chunk.endUs ?? this.history.nextUs);
    const isSettled = (this.#search?.isOver ?? true) && !this.error;
    const isLoaded = timeUs >= this.history.startUs && timeUs <= reachUs && isSettled;
    if (isLoaded && all.every((track) => !track.stream || track.holds(timeUs))) {
      for (const track of all) if (track.stream) track.seekTo(timeUs);
    } else {
      this.#reset(timeUs);
    }
  }

  /** Makes a track that has just been selected play from a time. The others read on undisturbed. */
  startTrack(track: ChunkTrack, timeUs: number): void {
    if (track.holds(timeUs) || !track.isFound) return track.seekTo(timeUs);
    this.history.restartAt(timeUs);
    this.#interrupt();
    track.reset(timeUs);
  }

  /** Starts the next chunk, if there is one and none is loading. */
  continueLoading(): void {
    this.#load?.resume();
    while (this.source && !this.#load && !this.error && this.state !== 'end') {
      const index = (this.#nextIndex ??= this.#chooseEncoding());
      try {
        if (!this.#request(this.source, index)) return;
      } catch (thrown) {
        this.#onError(PlaybackError.from(thrown), index, undefined);
      }
    }
  }

  /** Gives up a load that would stall playback, or goes back to load a better quality. */
  adapt(): void {
    const load = this.#load;
    if (this.choice.indices.length < 2 || this.error) return;
    if (load && !load.isPaused) {
      const { chunk, encodingIndex: index, loadedBytes, totalBytes, elapsedMs } = load;
      const { startUs, endUs, isPaced = false } = chunk;
      const progress = { index, startUs, endUs, loadedBytes, totalBytes, elapsedMs, isPaced };
      const rescue = this.choice.findRescue(this.#getState(), progress);
      if (rescue === undefined) return;
      this.#interrupt();
      this.#nextIndex = rescue;
      this.continueLoading();
    } else if (!load && this.state === 'ready') {
      const chunks = this.history.after(this.#owner.info.positionUs + REPLACEMENT_LEAD_US);
      const first = chunks[this.choice.countChunksToKeep(this.#getState(), chunks)];
      if (first && this.history.reloadFrom(first)) this.#interrupt();
    }
  }

  #chooseEncoding(): number {
    const { last } = this.history;
    const isBound = last?.chunk.isPartial && this.choice.allows(last.index) && !this.#lacking.includes(last.index);
    return isBound ? last.index : this.choice.select(this.#getState(), this.#lacking);
  }

  /** Returns whether to ask again at once. */
  #request(source: ChunkSource, encodingIndex: number): boolean {
    const { nextUs, last } = this.history;
    const answer = source.getChunk({ encodingIndex, timeUs: nextUs, previous: last?.chunk });
    if (answer === 'expired' && this.#search && nextUs < this.#search.targetUs) {
      // The search for a keyframe has stepped out of the live window.
      this.history.restartAt(this.#search.targetUs);
      this.#search = undefined;
      return true;
    }
    this.state = typeof answer === 'string' ? answer : 'ready';
    if (answer === 'end') for (const { queue } of this.tracks.all) queue.end();
    if (answer === 'end' && !this.tracks.areKnown) {
      this.error = new PlaybackError('container-malformed', 'the stream has no segment with sound or pictures');
    }
    if (typeof answer === 'string') return false;
    this.#nextIndex = undefined;
    if (!answer.load) this.#passOver(answer, encodingIndex);
    else this.#start(answer, encodingIndex);
    return true;
  }

  #start(chunk: Chunk, index: number): void {
    const { last } = this.history;
    if (this.#splice || (last && (last.index !== index || last.isGap))) {
      for (const track of this.tracks.all) track.beginSplice(this.#splice === 'cut');
    }
    this.#splice = undefined;
    this.#search?.onChunkStart(chunk);
    this.#load = new ChunkLoad(chunk, index, this.#services, {
      isLive: this.source?.availableUntilUs !== undefined,
      createOutput: () => this.tracks.createOutput(index),
      describe: () => this.#describe(chunk, index),
      hasFallback: () => this.source?.canFailOver?.(index) === true || this.choice.hasOtherThan([index]),
      onProgress: (): void => {
        this.#followSearch();
        this.#owner.onUpdate();
      },
      onDone: (error: PlaybackError | undefined): void => {
        this.#load = undefined;
        if (error) this.#onError(error, index, chunk);
        else this.#finish(chunk, index, false);
        this.#followSearch();
        this.#owner.onUpdate();
      },
    });
  }

  /** Tries another encoding for a chunk's time, or goes on after it. Returns whether it went on. */
  #passOver(chunk: Chunk, index: number): boolean {
    this.#lacking.push(index);
    if (this.choice.hasOtherThan(this.#lacking)) return false;
    this.#search = undefined;
    this.#finish(chunk, index, true);
    return true;
  }

  #finish(chunk: Chunk, index: number, isGap: boolean): void {
    const { last } = this.history;
    // A source that stood still would have the same chunk fetched for ever.
    if (
      last?.index === index &&
      chunk.endUs <= last.endUs &&
      chunk.startUs <= last.startUs &&
      chunk.endUs > chunk.startUs
    ) {
      this.error = new PlaybackError('unexpected', 'the stream gave a segment again in place of the next');
    }
    this.history.add(chunk, index, isGap);
    this.#lacking = [];
    if (!isGap) this.#skippedCount = 0;
    this.#segmentStartUs ??= chunk.startUs;
    if (chunk.isPartial) return;
    this.#segmentDurationUs = chunk.endUs - this.#segmentStartUs;
    this.#segmentStartUs = undefined;
    this.tracks.confirm();
    for (const track of this.tracks.all) track.onSegmentEnd();
    this.#search?.onSegmentEnd();
  }

  /** `chunk` is absent if the source itself failed. */
  #onError(error: PlaybackError, index: number, chunk: Chunk | undefined): void {
    const { source, choice } = this;
    if (chunk) this.#splice = 'cut';
    this.#nextIndex = undefined;
    this.state = 'ready';
    if (source?.canFailOver?.(index)) {
      source.failOver?.(index, error);
    } else if (choice.hasOtherThan([index])) {
      choice.exclude(index);
    } else if (chunk && this.#maySkip(error)) {
      this.#finish(chunk, index, true);
    } else if (this.isAwaited || !this.tracks.main.stream) {
      this.error = error;
      return;
    } else {
      // Playback goes on without subtitles, until a seek tries them again.
      this.state = 'end';
      this.history.startUs = Infinity;
      for (const { queue } of this.tracks.all) queue.end();
    }
    this.#services.warn(error);
  }

  /** A damaged segment is no reason to stop, nor is a missing one of subtitles or of a live stream. */
  #maySkip({ code, httpStatus }: PlaybackError): boolean {
    const isLive = this.source?.availableUntilUs !== undefined;
    const isLost = code.startsWith('container-') || (isLive && (httpStatus === 404 || httpStatus === 410));
    const hasPlayed = this.tracks.all.some(({ isFound }) => isFound);
    return (!this.isAwaited || (isLost && hasPlayed)) && ++this.#skippedCount <= MAX_SKIPPED;
  }

  #followSearch(): void {
    if (!this.#search?.hasMissed) return;
    this.history.restartAt(this.#search.stepBack());
    this.#interrupt();
  }

  #onSourceUpdate(): void {
    if (this.state === 'wait' || this.state === 'expired') this.state = 'ready';
    this.#owner.onUpdate();
  }

  /** Stops any load, for the next chunk to be joined to what is held. */
  #interrupt(): void {
    this.#splice = this.#load?.loadedBytes || this.#splice === 'cut' ? 'cut' : 'whole';
    this.#stop();
    for (const { queue } of this.tracks.all) queue.resume();
  }

  #reset(timeUs: number): void {
    this.#stop();
    this.history.reset(timeUs);
    for (const track of this.tracks.all) track.reset(timeUs);
    this.#search = this.tracks.main.type === 'video' ? new KeyframeSearch(timeUs) : undefined;
    this.#splice = undefined;
    this.#skippedCount = 0;
    this.error = undefined;
  }

  #stop(): void {
    this.#load?.abort();
    this.#load = this.#nextIndex = this.#segmentStartUs = undefined;
    this.#lacking = [];
    this.state = 'ready';
  }

  #getState(): StreamState {
    const { info } = this.#owner;
    const availableUntilUs = this.source?.availableUntilUs;
    return {
      ...info,
      bufferedDurationUs: Math.max(0, this.bufferedUs - info.positionUs),
      segmentDurationUs: this.#segmentDurationUs,
      availableDurationUs: availableUntilUs === undefined ? undefined : availableUntilUs - info.positionUs,
      otherBitrate: this.#owner.getOtherBitrate(this),
      currentIndex: this.#load?.encodingIndex ?? this.history.last?.index,
    };
  }

  #describe({ startUs, endUs }: Chunk, index: number): RequestFacts['stream'] {
    const { encodings } = this.stream;
    const { bufferedDurationUs, speed, isBuffering = false, isRebuffering = false } = this.#getState();
    return {
      format: encodings[index]!,
      isMuxed: this.tracks.all.filter(({ isDense, isOffered }) => isDense && isOffered).length > 1,
      topBitrate: encodings[this.choice.indices[0]!]!.bitrate,
      chunkDurationUs: endUs - startUs,
      bufferedDurationUs,
      speed,
      isBuffering,
      isRebuffering,
    };
  }
}
