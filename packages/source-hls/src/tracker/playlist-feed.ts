import { PlaybackError } from '@exoweb/common';
import { describeUri, type DataSpec } from '@exoweb/datasource';
import type { ChunkServices } from '@exoweb/exoplayer/streaming';
import type { MediaPlaylist } from '../playlist/media-playlist';
import { findNext, findReported, findSkip, type Directives } from './directives';
import type { LoadedPlaylist } from './load-playlist';
import { compareEdges, hasMedia, stepOf, targetOf } from './playlist-facts';
import { fetchCopy, tuneIn, type CopyRequest } from './playlist-fetcher';
import type { PlacedPlaylist } from './tracker';

/** A live playlist that has not grown for this many target durations has stalled. */
const STALL_TARGETS: number = 3.5;
/** A live playlist that was left alone for longer than this many target durations is not trusted. */
const FRESH_TARGETS: number = 1.5;
/** The least time between blocking requests, in parts or segments, should a server answer them all at once. */
const MIN_BLOCKING_STEPS: number = 0.1;

/** What a PlaylistFeed needs of its tracker. */
export interface FeedOwner {
  readonly services: ChunkServices;
  readonly variables: ReadonlyMap<string, string>;
  /** The playlist that the timeline follows, while it is fresh. */
  getPrimary(): MediaPlaylist | undefined;
  /** Gives nothing for a copy that is older than the last. */
  place(feed: PlaylistFeed, playlist: MediaPlaylist): PlacedPlaylist | undefined;
  /** Whether to stop retrying, because there is somewhere else to go or nobody waits. */
  mayGiveUp(feed: PlaylistFeed): boolean;
  onChange(feed: PlaylistFeed): void;
  onError(feed: PlaylistFeed, error: PlaybackError): void;
}

/** Loads one media playlist, and refreshes it while it is live and started. */
export class PlaylistFeed {
  readonly uri: string;
  /** The last good copy, however old. */
  latest: PlacedPlaylist | undefined;
  /** Whether it has failed or stalled since it last changed. */
  isFailing: boolean = false;
  readonly #spec: DataSpec;
  readonly #owner: FeedOwner;
  /** The last good copy as the server numbers it, which is what directives and deltas go by. */
  #sent: MediaPlaylist | undefined;
  #sentAtMs: number = 0;
  #isStarted: boolean = false;
  #isStale: boolean = false;
  /** Whether the last reply brought something new. Only then is the next request held. */
  #isMoving: boolean = false;
  #stillSinceMs: number = 0;
  #dueMs: number = 0;
  #load: AbortController | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(spec: DataSpec, owner: FeedOwner) {
    this.uri = spec.uri;
    this.#spec = spec;
    this.#owner = owner;
  }

  /** The last good copy, unless it is too stale to trust. */
  get playlist(): PlacedPlaylist | undefined {
    return this.#isStale ? undefined : this.latest;
  }

  get #nowMs(): number {
    return this.#owner.services.clock.nowMs();
  }

  /** Keeps it loaded and fresh from now on. */
  start(): void {
    if (!this.#isStarted && this.latest && !this.latest.isEnded) {
      const isOld = this.#nowMs - this.#sentAtMs > (FRESH_TARGETS * targetOf(this.latest)) / 1000;
      this.#isStale ||= isOld;
      if (isOld) this.#stillSinceMs = this.#dueMs = this.#nowMs;
    }
    this.#isStarted = true;
    this.#schedule();
  }

  /** Stops refreshing. A first load goes on, as it is likely to be wanted again. */
  stop(): void {
    this.#isStarted = false;
    if (this.latest || !this.#load) this.abort();
  }

  /** Stops everything. */
  abort(): void {
    this.#isStarted = false;
    this.#cancelTimer?.();
    this.#load?.abort();
    this.#load = this.#cancelTimer = undefined;
  }

  /** Loads it once, or takes a copy that has been loaded already. */
  preload(loaded?: LoadedPlaylist<MediaPlaylist>): void {
    if (!this.#load && !this.latest) void this.#run(loaded);
  }

  #schedule(): void {
    if (!this.#isStarted || this.#load || this.#cancelTimer || this.latest?.isEnded) return;
    const delayMs = this.#dueMs - this.#nowMs;
    if (delayMs <= 0) return void this.#run();
    this.#cancelTimer = this.#owner.services.clock.schedule(delayMs, () => {
      this.#cancelTimer = undefined;
      void this.#run();
    });
  }

  async #run(given?: LoadedPlaylist<MediaPlaylist>): Promise<void> {
    const { signal } = (this.#load = new AbortController());
    const { services } = this.#owner;
    // Whatever is amiss with a live playlist would be warned of at every refresh.
    const quiet = this.latest ? { ...services, warn: (): void => undefined } : services;
    const request = this.#makeRequest();
    try {
      const loaded = await (given ? tuneIn(given, request, quiet, signal) : fetchCopy(request, quiet, signal));
      if (signal.aborted) return;
      this.#load = undefined;
      this.#accept(loaded);
    } catch (thrown) {
      if (signal.aborted) return;
      this.#load = undefined;
      this.#isMoving = false;
      this.#dueMs = this.latest ? this.#nowMs + targetOf(this.latest) / 2000 : 0;
      // With no target duration to pace it, it waits to be started again.
      this.#isStarted &&= this.latest !== undefined;
      this.#fail(PlaybackError.from(thrown));
    }
    this.#schedule();
  }

  #makeRequest(): CopyRequest {
    const sent = this.#sent;
    const primary = this.#owner.getPrimary();
    const known = sent ?? primary;
    const ageMs = this.#nowMs - this.#sentAtMs;
    const isInStep = sent !== undefined && !this.#isStale && ageMs * 1000 < stepOf(sent) * FRESH_TARGETS;
    let until: Directives['until'];
    if (isInStep) until = this.#isMoving ? findNext(sent) : undefined;
    else if (primary && primary !== this.latest) until = findReported(primary, this.uri);
    return {
      spec: this.#spec,
      directives: { until, skip: sent && findSkip(sent, ageMs) },
      previous: sent,
      targetUs: known ? targetOf(known) : 0,
      variables: this.#owner.variables,
      isLive: known?.isEnded === false,
      hasFallback: (): boolean => this.#owner.mayGiveUp(this),
    };
  }

  #accept({ playlist, requestedMs, receivedMs }: LoadedPlaylist<MediaPlaylist>): void {
    const [before, sent] = [this.latest, this.#sent];
    const placed = this.#owner.place(this, playlist);
    const isNew = placed !== undefined && (!before || !sent || isChanged(before, placed, sent, playlist));
    const wasStale = this.#isStale;
    this.#isStale = false;
    this.#isMoving = isNew;
    if (placed) [this.#sent, this.#sentAtMs] = [playlist, receivedMs];
    if (placed && (isNew || wasStale || placed.dateRanges.length > 0 || before?.dateRanges.length))
      this.latest = placed;
    if (isNew) [this.#stillSinceMs, this.isFailing] = [receivedMs, false];
    const latest = this.latest!;
    const stillMs = receivedMs - this.#stillSinceMs;
    const stallMs = (STALL_TARGETS * targetOf(latest)) / 1000;
    this.#dueMs = requestedMs + findWaitUs(latest, isNew, stillMs * 1000) / 1000;
    if (latest !== before || wasStale) this.#owner.onChange(this);
    if (stillMs < stallMs || latest.isEnded) return;
    this.#stillSinceMs = receivedMs;
    const { uri } = this;
    const fault = hasMedia(latest) ? 'has had no new segment' : 'has listed no segment';
    this.#fail(
      new PlaybackError('live-stalled', `${describeUri(uri)} ${fault} for ${Math.round(stillMs)} ms`, { uri }),
    );
  }

  #fail(error: PlaybackError): void {
    this.isFailing = true;
    this.#owner.onError(this, error);
  }
}

function isChanged(before: PlacedPlaylist, placed: PlacedPlaylist, was: MediaPlaylist, is: MediaPlaylist): boolean {
  return placed.isEnded || (hasMedia(is) && (placed.endUs !== before.endUs || compareEdges(is, was) !== 0));
}

/** How long after a request began the next is due. `stillUs` is the time since the playlist last changed. */
function findWaitUs(playlist: MediaPlaylist, isNew: boolean, stillUs: number): number {
  const [targetUs, stepUs] = [targetOf(playlist), stepOf(playlist)];
  if (!isNew) return Math.min(targetUs / 2, Math.max(stepUs / 2, stillUs / 4));
  if (playlist.serverControl.canBlockReload) return MIN_BLOCKING_STEPS * stepUs;
  return playlist.partTargetUs || Math.max(targetUs / 4, playlist.segments.at(-1)?.durationUs ?? targetUs / 2);
}
