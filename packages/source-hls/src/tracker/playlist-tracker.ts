import { PlaybackError, type MediaItem, type WindowOptions } from '@exoweb/common';
import { describeUri } from '@exoweb/datasource';
import type { ChunkServices } from '@exoweb/exoplayer/streaming';
import type { Locations, Presentation } from '../presentation/presentation';
import { DateRanges } from './date-ranges';
import { findDefaultAudio, rankLocations } from './first-choice';
import { asMediaPlaylist, type LoadedPlaylist } from './load-playlist';
import { Placer } from './placer';
import { hasMedia } from './playlist-facts';
import { PlaylistFeed, type FeedOwner } from './playlist-feed';
import type { PlacedPlaylist, PlaylistSource, PlaylistWatch, WatchOptions } from './tracker';
import { WindowMaker } from './window-maker';

/** What a PlaylistTracker follows, and whom it tells. */
export interface PlaylistTrackerOptions {
  readonly services: ChunkServices;
  readonly presentation: Presentation;
  readonly mediaItem: MediaItem;
  /** What the item's URI gave. A media playlist is taken as the main stream's, and is not fetched again. */
  readonly loaded?: LoadedPlaylist;
  /** Ends all loading. */
  readonly signal: AbortSignal;
  /** Called with each new window. Never from inside the constructor or a method. */
  readonly onWindow: (window: WindowOptions) => void;
  /** Called once, in place of the first window, if no variant gives one. */
  readonly onError: (error: PlaybackError) => void;
}

interface Watcher {
  readonly feed: PlaylistFeed;
  readonly options: WatchOptions;
  error?: PlaybackError;
}

/** Loads the playlists of a presentation from the moment it is made, and keeps its window. See the README in this folder. */
export class PlaylistTracker implements PlaylistSource {
  readonly dateRanges: DateRanges = new DateRanges();
  readonly #options: PlaylistTrackerOptions;
  readonly #windows: WindowMaker;
  readonly #owner: FeedOwner;
  readonly #feeds: Map<string, PlaylistFeed> = new Map();
  readonly #watchers: Set<Watcher> = new Set();
  readonly #subtitleUris: Set<string> = new Set();
  /** The variants, in the order in which the timeline tries them. */
  readonly #variants: readonly Locations[];
  /** The playlists that have failed the timeline since its last window. */
  readonly #failedUris: Set<string> = new Set();
  /** The variant that was last tried. */
  #variant: Locations;
  /** The playlist that the timeline follows. It is refreshed even if nothing watches it. */
  #primary: PlaylistFeed;
  /** What the last window was made of. */
  #described: PlacedPlaylist | undefined;
  #error: PlaybackError | undefined;
  #isOver: boolean = false;

  constructor(options: PlaylistTrackerOptions) {
    const { services, presentation, mediaItem, loaded, signal } = options;
    const placer = new Placer(services.clock);
    this.#options = options;
    this.#windows = new WindowMaker(mediaItem, presentation.start, services.clock);
    this.#owner = {
      services,
      variables: presentation.variables,
      getPrimary: (): PlacedPlaylist | undefined => (this.#primary.isFailing ? undefined : this.#primary.playlist),
      place: ({ uri }, playlist): PlacedPlaylist | undefined =>
        placer.place(uri, playlist, this.#subtitleUris.has(uri)),
      mayGiveUp: (feed): boolean => this.#mayGiveUp(feed),
      onChange: (feed): void => this.#onChange(feed),
      onError: (feed, error): void => this.#onError(feed, error),
    };
    this.#variants = rankLocations(presentation.streams[0]!, services);
    this.#variant = this.#variants[0]!;
    this.#primary = this.#getFeed(this.#variant.uri);
    this.#isOver = signal.aborted;
    if (this.#isOver) return;
    signal.addEventListener('abort', () => this.#end(), { once: true });
    if (loaded?.playlist.kind === 'media' && !loaded.playlist.skip) this.#primary.preload(asMediaPlaylist(loaded));
    this.#primary.start();
    const audio = findDefaultAudio(presentation);
    if (audio) this.#getFeed(rankLocations(audio, services)[0]!.uri).preload();
  }

  /** In the period: where to go on from after falling out of the window. */
  get rejoinPositionUs(): number | undefined {
    return this.#windows.rejoinPositionUs;
  }

  /** What the window was last made of. */
  get playlist(): PlacedPlaylist | undefined {
    return this.#described;
  }

  /** Where the period ends, once that is known. */
  get endUs(): number | undefined {
    return this.#described?.isEnded ? this.#described.endUs : undefined;
  }

  /** Why the window is not being refreshed, while there is no watch to report that. */
  get error(): PlaybackError | undefined {
    return this.#watchers.size === 0 ? this.#error : undefined;
  }

  watch(uri: string, options: WatchOptions): PlaylistWatch {
    const feed = this.#getFeed(uri);
    const watcher: Watcher = { feed, options };
    if (options.role === 'subtitles') this.#subtitleUris.add(uri);
    this.#watchers.add(watcher);
    const start = (): void => {
      if (!this.#isOver && this.#watchers.has(watcher)) feed.start();
    };
    start();
    return {
      get playlist(): PlacedPlaylist | undefined {
        return feed.playlist;
      },
      takeError: (): PlaybackError | undefined => {
        const { error } = watcher;
        watcher.error = undefined;
        // Whoever takes an error often leaves at once, and should cause no request.
        if (error) void Promise.resolve().then(start);
        return error;
      },
      release: (): void => {
        if (this.#watchers.delete(watcher)) this.#stopIfIdle(feed);
      },
    };
  }

  #getFeed(uri: string): PlaylistFeed {
    const { mediaItem } = this.#options;
    const data = uri === mediaItem.uri ? mediaItem.data : undefined;
    if (!this.#feeds.has(uri)) this.#feeds.set(uri, new PlaylistFeed({ uri, data }, this.#owner));
    return this.#feeds.get(uri)!;
  }

  #watchersOf(feed: PlaylistFeed): Watcher[] {
    return [...this.#watchers].filter((watcher) => watcher.feed === feed);
  }

  #stopIfIdle(feed: PlaylistFeed): void {
    if (feed !== this.#primary && this.#watchersOf(feed).length === 0) feed.stop();
  }

  #setPrimary(feed: PlaylistFeed): void {
    const old = this.#primary;
    this.#primary = feed;
    this.#stopIfIdle(old);
    if (!this.#isOver) feed.start();
  }

  #mayGiveUp(feed: PlaylistFeed): boolean {
    const watchers = this.#watchersOf(feed);
    if (watchers.length > 0) return watchers.some(({ options }) => options.hasFallback());
    return feed !== this.#primary || this.#variant.canFailOver || this.#variant !== this.#variants.at(-1);
  }

  /** How fit a playlist is for the timeline to follow. */
  #rank(feed: PlaylistFeed): number {
    if (feed.isFailing || !feed.playlist || !hasMedia(feed.playlist)) return 0;
    const roles = this.#watchersOf(feed).map(({ options }) => options.role);
    if (roles.includes('main')) return 3;
    return roles.includes('video') || roles.includes('audio') ? 2 : Number(feed === this.#primary);
  }

  #onChange(feed: PlaylistFeed): void {
    const playlist = feed.playlist!;
    // The window of media on demand is settled once, whichever variants play.
    const isSettled = this.#described?.isEnded === true;
    if (!isSettled && this.#described && this.#rank(feed) > this.#rank(this.#primary)) this.#setPrimary(feed);
    const watchers = this.#watchersOf(feed);
    if (!feed.isFailing) for (const watcher of watchers) watcher.error = undefined;
    this.dateRanges.update(feed.uri, playlist, isSettled || (feed === this.#primary && playlist.isEnded));
    if (feed === this.#primary && !isSettled) this.#describe(feed, playlist);
    this.#notify(watchers);
  }

  #describe(feed: PlaylistFeed, playlist: PlacedPlaylist): void {
    if (hasMedia(playlist)) {
      if (!feed.isFailing) {
        this.#error = undefined;
        this.#failedUris.clear();
      }
      this.#described = playlist;
      this.#options.onWindow(this.#windows.update(playlist));
    } else if (playlist.isEnded) {
      const { uri } = feed;
      this.#replacePrimary(new PlaybackError('manifest-malformed', `${describeUri(uri)} lists no segment`, { uri }));
    }
  }

  #onError(feed: PlaylistFeed, error: PlaybackError): void {
    if (this.#isOver) return;
    const watchers = this.#watchersOf(feed);
    for (const watcher of watchers) watcher.error = error;
    if (feed === this.#primary && (!this.#described || this.#watchers.size === 0)) this.#replacePrimary(error);
    this.#notify(watchers);
  }

  /** Tries the next location or variant. Once there are watches, their owners decide where to go. */
  #replacePrimary(error: PlaybackError): void {
    this.#failedUris.add(this.#primary.uri);
    if (this.#variant.uri === this.#primary.uri && this.#variant.canFailOver) this.#variant.failOver(error);
    const variant = this.#variants.find(({ uri }) => !this.#failedUris.has(uri));
    if (variant) {
      const next = this.#getFeed(variant.uri);
      this.#variant = variant;
      this.#options.services.warn(error);
      this.#setPrimary(next);
      if (next.playlist) this.#onChange(next);
    } else if (this.#described) {
      this.#error = error;
      // The variant at hand may never have loaded, and one has to go on being tried.
      const known = this.#primary.latest ? this.#primary : [...this.#feeds.values()].find(({ latest }) => latest);
      if (known) this.#setPrimary(known);
    } else {
      this.#end();
      this.#options.onError(error);
    }
  }

  #notify(watchers: readonly Watcher[]): void {
    for (const watcher of watchers) if (!this.#isOver && this.#watchers.has(watcher)) watcher.options.onChange();
  }

  #end(): void {
    this.#isOver = true;
    for (const feed of this.#feeds.values()) feed.abort();
  }
}
