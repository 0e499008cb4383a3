import {
  SeekParameters,
  type MediaItem,
  type Player,
  type Tracks,
  type TrackSelectionParameters,
  type TrackType,
} from '@exoweb/common';
import { h } from '../dom';
import type { PictureListener, PictureSource } from './picture-source';

/** A pointer that only crosses the bar, on its way to a button, is not worth a player. */
const DWELL_MS: number = 120;
/** While the main player is loading with less than this in hand, it gets the whole link. */
const SAFE_BUFFER_MS: number = 5000;
/** A picture may take the whole file, from a server with no ranges. After this long it must be wanted, and harmless. */
const PATIENCE_MS: number = 3000;
const UNSEEN_TYPES: readonly TrackType[] = ['audio', 'text', 'metadata', 'camera-motion'];

function canPlay({ groups }: Tracks, wanted: TrackType): boolean {
  return groups.some(({ type, tracks }) => type === wanted && tracks.some(({ support }) => support === 'supported'));
}

/** Whether the picture changes with the position, as that of a song or a still image does not. */
export function hasMovingPicture({ groups }: Tracks): boolean {
  return groups.some(({ type, isSelected }) => type === 'video' && isSelected);
}

/** Pictures from a second, paused player: of the item's thumbnail track, or else of its smallest video. */
export class PlayerPictures implements PictureSource {
  readonly element: HTMLElement = h('div', 'time-bar-surface');
  readonly #main: Player;
  readonly #item: MediaItem;
  readonly #createPlayer: (surface: HTMLElement) => Player;
  readonly #onPicture: PictureListener;
  #player: Player | undefined;
  #dwellTimer: number | undefined;
  #patienceTimer: number | undefined;
  /** Absent while the pointer is away. */
  #wantedMs: number | undefined;
  #soughtMs: number | undefined;
  #usesTiles: boolean = false;
  #hasPicture: boolean = false;
  #isSeeking: boolean = false;
  #isOver: boolean = false;

  constructor(
    main: Player,
    item: MediaItem,
    createPlayer: (surface: HTMLElement) => Player,
    onPicture: PictureListener,
  ) {
    // Fields that we do not know of stay, as an app's own media source may need them.
    const { subtitles, metadata, ...media } = item;
    this.#main = main;
    this.#item = { ...media, ads: false };
    this.#createPlayer = createPlayer;
    this.#onPicture = onPicture;
  }

  show(positionMs: number): void {
    if (this.#isOver) return;
    this.#wantedMs = positionMs;
    if (this.#player) this.#seek(this.#player);
    else this.#dwellTimer ??= setTimeout(() => this.#start(), DWELL_MS);
  }

  rest(): void {
    clearTimeout(this.#dwellTimer);
    this.#dwellTimer = this.#wantedMs = undefined;
  }

  release(): void {
    this.rest();
    this.#isOver = true;
    this.#dropPlayer();
  }

  #dropPlayer(): void {
    this.#stopWaiting();
    this.#player?.release();
    this.#player = this.#soughtMs = undefined;
    this.#hasPicture = false;
    this.#onPicture(undefined);
  }

  #awaitPicture(): void {
    this.#isSeeking = true;
    this.#patienceTimer ??= setTimeout(() => {
      this.#patienceTimer = undefined;
      if (this.#wantedMs === undefined || this.#mustYield) this.#dropPlayer();
      else this.#awaitPicture();
    }, PATIENCE_MS);
  }

  #stopWaiting(): void {
    this.#isSeeking = false;
    clearTimeout(this.#patienceTimer);
    this.#patienceTimer = undefined;
  }

  get #mustYield(): boolean {
    const { playbackState, isPlaying, isLoading, totalBufferedDurationMs, currentTracks } = this.#main;
    if (this.#item.data || canPlay(currentTracks, 'image')) return false;
    return playbackState === 'buffering' || (isPlaying && isLoading && totalBufferedDurationMs < SAFE_BUFFER_MS);
  }

  #start(): void {
    this.#dwellTimer = undefined;
    if (this.#mustYield) return;
    let player: Player;
    try {
      player = this.#player = this.#createPlayer(this.element);
    } catch (thrown) {
      this.release();
      throw thrown;
    }
    player.on('events', (names) => {
      if (names.has('error')) return this.release();
      const { currentTracks } = player;
      // Some periods may have thumbnails, and others not.
      if (names.has('tracks') && currentTracks.groups.length > 0) this.#choose(player, currentTracks);
      if (names.has('renderedFirstFrame')) this.#hasPicture = true;
      if (names.has('renderedFirstFrame') || player.playbackState !== 'buffering') this.#stopWaiting();
      this.#report(player);
    });
    player.setMuted(true);
    player.pause();
    player.setScrubbingModeEnabled(true);
    this.#choose(player, this.#main.currentTracks);
    this.#soughtMs = this.#wantedMs;
    player.setMediaItem(this.#item, { startPositionMs: this.#wantedMs });
    player.prepare();
    this.#awaitPicture();
  }

  #choose(player: Player, tracks: Tracks): void {
    const usesTiles = canPlay(tracks, 'image');
    if (usesTiles === this.#usesTiles && this.#soughtMs !== undefined) return;
    this.#usesTiles = usesTiles;
    // No track is within these limits, which gives the smallest.
    const parameters: TrackSelectionParameters = {
      maxVideoHeight: 1,
      maxVideoBitrate: 1,
      disabledTrackTypes: [...UNSEEN_TYPES, usesTiles ? 'video' : 'image'],
    };
    player.setTrackSelectionParameters(parameters);
    // A keyframe is quick, but a distant one would be the picture of somewhere else. Every tile is as quick as the next.
    const toleranceMs = Math.max(2000, (this.#main.contentDurationMs ?? 0) / 100);
    const nearKeyframe = { toleranceBeforeMs: toleranceMs, toleranceAfterMs: toleranceMs };
    player.setSeekParameters(usesTiles ? SeekParameters.exact : nearKeyframe);
  }

  #seek(player: Player): void {
    const wantedMs = this.#wantedMs;
    if (wantedMs !== undefined && wantedMs !== this.#soughtMs && !this.#mustYield) {
      this.#soughtMs = wantedMs;
      this.#awaitPicture();
      player.seekTo(wantedMs);
    }
    this.#report(player);
  }

  #report({ videoSize }: Player): void {
    if (!this.#hasPicture || !videoSize) return;
    const isStale = this.#isSeeking || this.#wantedMs !== this.#soughtMs;
    this.#onPicture({ aspectRatio: videoSize.width / videoSize.height, isStale });
  }
}
