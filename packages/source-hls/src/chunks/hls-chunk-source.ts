import type { PlaybackError } from '@exoweb/common';
import type { ChunkAnswer, ChunkContext, ChunkRequest, ChunkSource } from '@exoweb/exoplayer/streaming';
import type { Resource } from '../playlist/media-playlist';
import type { HlsStream } from '../presentation/presentation';
import { prefetchCode } from '../segments/lazy-code';
import { SegmentLoader, type OpenChunk, type Shared } from '../segments/segment-loader';
import type { PlacedPlaylist, PlaylistSource, PlaylistWatch } from '../tracker/tracker';
import { findCueStartUs, findPieceAfter, findPieceAt, findPieceFrom, type PieceAnswer } from './find-piece';
import { HlsChunk } from './hls-chunk';
import { findSegmentIndex, isSameResource, listParts, type Piece } from './piece';

/** The main stream may be asked for a time this long before its window, as a seek to the window's start is rounded. */
const GRACE_US: number = 100_000;

/** Knows the segments and parts of one stream. See the README in this folder. */
export class HlsChunkSource implements ChunkSource<HlsChunk> {
  readonly #stream: HlsStream;
  readonly #playlists: PlaylistSource;
  readonly #onUpdate: () => void;
  readonly #loader: SegmentLoader;
  /** By location: that of the last chunk to load, and the one that was last asked about. */
  readonly #watches: Map<string, PlaylistWatch> = new Map();
  #loadingFrom: string | undefined;
  /** The playlist that was last answered from, in its latest version. */
  #latest: { readonly location: string; readonly playlist: PlacedPlaylist } | undefined;
  /** Whether the stream has another encoding to turn to. */
  #hasOther: boolean = false;
  /** It is not requested again until it is listed. */
  #failedHint: Resource | undefined;
  /** Set while a hint loads. */
  #onPlaylist: (() => void) | undefined;

  constructor(stream: HlsStream, playlists: PlaylistSource, shared: Shared, onUpdate: () => void) {
    this.#stream = stream;
    this.#playlists = playlists;
    this.#onUpdate = onUpdate;
    this.#loader = new SegmentLoader(shared, stream.role === 'main' ? 0 : stream.role === 'subtitles' ? 2 : 1);
  }

  get availableUntilUs(): number | undefined {
    const playlist = this.#latest?.playlist;
    return playlist && !playlist.isEnded ? playlist.endUs : undefined;
  }

  getChunk(request: ChunkRequest<HlsChunk>): ChunkAnswer<HlsChunk> {
    const previous = request.previous?.voided ? request.previous.voided.previous : request.previous;
    const location = this.#stream.locations[request.encodingIndex]!.uri;
    this.#hasOther = request.hasFallback ?? false;
    const watch = this.#watch(location, request.encodingIndex);
    const { playlist } = watch;
    if (playlist && this.#latest?.location !== location) prefetchCode(playlist, this.#stream.role === 'subtitles');
    if (playlist) this.#latest = { location, playlist };
    const answer = playlist ? this.#find(playlist, location, previous, request.timeUs) : 'wait';
    this.#loader.expect(previous, answer === 'wait' || answer === 'expired' ? undefined : answer);
    if (typeof answer !== 'string') return this.#createChunk(answer, location, previous);
    // What is listed is loaded first, whatever has become of the playlist since.
    const error = answer === 'end' ? undefined : watch.takeError();
    if (error) throw error;
    return answer;
  }

  getKeyframeTimesUs(timeUs: number): readonly number[] {
    const playlist = this.#latest?.playlist;
    if (!playlist) return [];
    const index = findSegmentIndex(playlist, timeUs);
    const { segments, openSegment } = playlist;
    const near = segments.slice(Math.max(0, index - 1), index + 2).filter(({ isGap }) => !isGap);
    const parts = [...near, ...(openSegment ? [openSegment] : [])]
      .flatMap((segment) => listParts(playlist, segment))
      .filter(({ kind, isIndependent, isGap }) => kind === 'part' && isIndependent && !isGap);
    return [...new Set([...near, ...parts].map(({ startUs }) => startUs))].sort((a, b) => a - b);
  }

  canFailOver(encodingIndex: number): boolean {
    return this.#stream.locations[encodingIndex]!.canFailOver;
  }

  failOver(encodingIndex: number, error: PlaybackError): void {
    this.#stream.locations[encodingIndex]!.failOver(error);
  }

  release(): void {
    this.#keepWatches([]);
    this.#loader.release();
  }

  #find(playlist: PlacedPlaylist, location: string, previous: HlsChunk | undefined, timeUs: number): PieceAnswer {
    const { role } = this.#stream;
    // The windows of renditions do not start just where the main one does.
    const graceUs = role === 'main' ? GRACE_US : role === 'subtitles' ? Infinity : playlist.targetDurationUs;
    let answer: PieceAnswer;
    const fromUs = role === 'subtitles' && !previous ? findCueStartUs(playlist, timeUs) : timeUs;
    if (!previous) answer = findPieceAt(playlist, fromUs, graceUs);
    else if (previous.location !== location) answer = findPieceFrom(playlist, previous.endUs, graceUs);
    else answer = findPieceAfter(playlist, previous.lastPiece, previous.loadedBytes);
    if (answer === 'expired' && (playlist.isEnded || role === 'subtitles')) {
      answer = findPieceFrom(playlist, timeUs, graceUs);
    }
    if (typeof answer === 'string' || answer.kind !== 'hint' || !this.#failedHint) return answer;
    return isSameResource(answer.resource, this.#failedHint) ? 'wait' : answer;
  }

  #createChunk(piece: Piece, location: string, previous: HlsChunk | undefined): HlsChunk {
    const isRepeat = previous && piece.startUs <= previous.startUs && previous.location === location;
    const chunk = new HlsChunk(piece, location, isRepeat ? previous.endUs : -Infinity);
    if (piece.isGap) return chunk;
    // A chunk that kept the one before it would keep them all.
    let before = previous;
    chunk.load = async (context: ChunkContext): Promise<void> => {
      const from = before;
      before = undefined;
      this.#loadingFrom = location;
      this.#keepWatches([location]);
      const input = await (piece.kind === 'hint'
        ? this.#openHint(chunk, from, context)
        : this.#loader.open(chunk, from, context));
      if (input) await this.#loader.read(chunk, from, input, context);
      else chunk.voided = { previous: from };
      this.#onPlaylist?.();
    };
    return chunk;
  }

  /** Gives nothing if the hint is withdrawn, or fails, before its bytes come. A server is free to change its plans. */
  async #openHint(
    chunk: HlsChunk,
    previous: HlsChunk | undefined,
    context: ChunkContext,
  ): Promise<OpenChunk | undefined> {
    const { signal } = context;
    const withdrawn = new Promise<undefined>((resolve) => {
      this.#onPlaylist = (): void => {
        const playlist = this.#watches.get(chunk.location)?.playlist;
        if (playlist && !chunk.update(playlist) && chunk.loadedBytes === 0) resolve(undefined);
      };
    });
    signal.addEventListener('abort', () => (this.#onPlaylist = undefined));
    const input = await Promise.race([this.#loader.open(chunk, previous, context).catch(() => undefined), withdrawn]);
    signal.throwIfAborted();
    if (input && chunk.loadedBytes > 0) return input;
    this.#failedHint = chunk.piece.resource;
    return undefined;
  }

  #watch(location: string, encodingIndex: number): PlaylistWatch {
    const watch =
      this.#watches.get(location) ??
      this.#playlists.watch(location, {
        role: this.#stream.role,
        hasFallback: () => this.#hasOther || this.canFailOver(encodingIndex),
        onChange: (): void => {
          const { playlist } = watch;
          if (playlist && this.#latest?.location === location) this.#latest = { location, playlist };
          this.#onPlaylist?.();
          this.#onUpdate();
        },
      });
    this.#watches.set(location, watch);
    this.#keepWatches([location, this.#loadingFrom]);
    return watch;
  }

  #keepWatches(locations: readonly (string | undefined)[]): void {
    for (const [location, watch] of this.#watches) {
      if (locations.includes(location)) continue;
      this.#watches.delete(location);
      watch.release();
    }
  }
}
