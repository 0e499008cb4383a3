import type { Ad, AdGroup } from '../ads/ad-playback-state';
import type { Cue } from '../cue';
import type { Format } from '../format';
import type { MediaItem, MediaMetadata } from '../media-item';
import type { PlaybackError } from '../playback-error';
import { usToMs } from '../time';
import type { RepeatMode, Timeline, TimelineWindow } from '../timeline/timeline';
import type { Tracks, TrackSelectionParameters } from '../tracks';
import type { PlayerCommand, SeekCommand } from './commands';
import type { PlaybackState, PlaybackSuppressionReason, PlayerEvents, VideoSize } from './events';
import type { Player, PlaylistStart } from './player';
import type { PlaybackParameters, PlayerSettings, SeekParameters } from './settings';
import { currentWindowOf, isPlayingIn, navigationMode } from './state-queries';

/** A Player that derives its convenience methods and getters from a few primitives. Most extend SimpleBasePlayer. */
export abstract class BasePlayer implements Player {
  abstract get availableCommands(): ReadonlySet<PlayerCommand>;
  abstract get playbackState(): PlaybackState;
  abstract get playWhenReady(): boolean;
  abstract get playbackSuppressionReason(): PlaybackSuppressionReason | undefined;
  abstract get isLoading(): boolean;
  abstract get error(): PlaybackError | undefined;
  abstract get currentTimeline(): Timeline;
  abstract get currentMediaItemIndex(): number;
  abstract get currentPeriodIndex(): number;
  abstract get currentPositionMs(): number;
  abstract get bufferedPositionMs(): number;
  abstract get totalBufferedDurationMs(): number;
  abstract get currentAdGroupIndex(): number | undefined;
  abstract get currentAdIndexInAdGroup(): number | undefined;
  abstract get contentPositionMs(): number;
  abstract get contentBufferedPositionMs(): number;
  abstract get seekBackIncrementMs(): number;
  abstract get seekForwardIncrementMs(): number;
  abstract get maxSeekToPreviousPositionMs(): number;
  abstract get currentTracks(): Tracks;
  abstract get currentCues(): readonly Cue[];
  abstract get mediaMetadata(): MediaMetadata;
  abstract get videoSize(): VideoSize | undefined;
  abstract get videoFormat(): Format | undefined;
  abstract get audioFormat(): Format | undefined;
  abstract get liveSpeedFactor(): number;
  abstract get currentLiveOffsetMs(): number | undefined;
  abstract get repeatMode(): RepeatMode;
  abstract get shuffleModeEnabled(): boolean;
  abstract get playbackParameters(): PlaybackParameters;
  abstract get volume(): number;
  abstract get muted(): boolean;
  abstract get trackSelectionParameters(): TrackSelectionParameters;
  abstract get seekParameters(): SeekParameters;
  abstract get playlistMetadata(): MediaMetadata;
  abstract get pauseAtEndOfMediaItems(): boolean;
  abstract get skipSilenceEnabled(): boolean;
  abstract get subtitleDelayMs(): number;
  abstract get scrubbingModeEnabled(): boolean;

  abstract on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void;
  abstract prepare(): void;
  abstract setPlayWhenReady(playWhenReady: boolean): void;
  abstract stop(): void;
  abstract release(): void;
  abstract seekByFrames(count: number): void;
  abstract skipAd(): void;
  abstract reportAdClick(): void;
  abstract setMediaItems(mediaItems: readonly MediaItem[], start?: PlaylistStart): void;
  abstract addMediaItems(mediaItems: readonly MediaItem[], index?: number): void;
  abstract moveMediaItems(fromIndex: number, toIndex: number, newIndex: number): void;
  abstract replaceMediaItems(fromIndex: number, toIndex: number, mediaItems: readonly MediaItem[]): void;
  abstract removeMediaItems(fromIndex: number, toIndex: number): void;

  /**
   * Where every seek ends up; with no `positionMs` it goes to the item's default position. The subclass checks the
   * arguments, and that `command` is available.
   */
  protected abstract seek(command: SeekCommand, mediaItemIndex: number, positionMs?: number): void;

  /** Where every setter ends up. The subclass checks the values, and that their commands are available. */
  protected abstract changeSettings(settings: Partial<PlayerSettings>): void;

  get isPlaying(): boolean {
    return isPlayingIn(this);
  }

  get mediaItemCount(): number {
    return this.currentTimeline.windowCount;
  }

  get currentMediaItem(): MediaItem | undefined {
    return this.#window?.mediaItem;
  }

  get nextMediaItemIndex(): number | undefined {
    const { currentTimeline: timeline, currentMediaItemIndex: index } = this;
    if (timeline.isEmpty) return undefined;
    return timeline.getNextWindowIndex(index, navigationMode(this.repeatMode), this.shuffleModeEnabled);
  }

  get previousMediaItemIndex(): number | undefined {
    const { currentTimeline: timeline, currentMediaItemIndex: index } = this;
    if (timeline.isEmpty) return undefined;
    return timeline.getPreviousWindowIndex(index, navigationMode(this.repeatMode), this.shuffleModeEnabled);
  }

  get isPlayingAd(): boolean {
    return this.currentAdGroupIndex !== undefined;
  }

  get currentAdGroup(): AdGroup | undefined {
    const index = this.currentAdGroupIndex;
    if (index === undefined) return undefined;
    return this.currentTimeline.getPeriod(this.currentPeriodIndex).adPlaybackState?.groups[index];
  }

  get currentAd(): Ad | undefined {
    return this.currentAdGroup?.ads?.[this.currentAdIndexInAdGroup!];
  }

  get durationMs(): number | undefined {
    const durationUs = (this.currentAd ?? this.#window)?.durationUs;
    return durationUs === undefined ? undefined : usToMs(durationUs);
  }

  get contentDurationMs(): number | undefined {
    const durationUs = this.#window?.durationUs;
    return durationUs === undefined ? undefined : usToMs(durationUs);
  }

  get isCurrentMediaItemSeekable(): boolean {
    return this.#window?.isSeekable ?? false;
  }

  get isCurrentMediaItemDynamic(): boolean {
    return this.#window?.isDynamic ?? false;
  }

  get isCurrentMediaItemLive(): boolean {
    return this.#window?.live !== undefined;
  }

  get currentUnixTimeMs(): number | undefined {
    const startMs = this.#window?.startUnixTimeMs;
    return startMs === undefined ? undefined : startMs + this.contentPositionMs;
  }

  getMediaItemAt(index: number): MediaItem {
    return this.currentTimeline.getWindow(index).mediaItem;
  }

  play(): void {
    this.setPlayWhenReady(true);
  }

  pause(): void {
    this.setPlayWhenReady(false);
  }

  setMediaItem(mediaItem: MediaItem, start?: Omit<PlaylistStart, 'startIndex'>): void {
    this.setMediaItems([mediaItem], start);
  }

  addMediaItem(mediaItem: MediaItem, index?: number): void {
    this.addMediaItems([mediaItem], index);
  }

  moveMediaItem(index: number, newIndex: number): void {
    this.moveMediaItems(index, index + 1, newIndex);
  }

  replaceMediaItem(index: number, mediaItem: MediaItem): void {
    this.replaceMediaItems(index, index + 1, [mediaItem]);
  }

  removeMediaItem(index: number): void {
    this.removeMediaItems(index, index + 1);
  }

  clearMediaItems(): void {
    this.removeMediaItems(0, this.mediaItemCount);
  }

  seekTo(positionMs: number): void {
    // Passed on, a missing position would mean the default one.
    if (positionMs === undefined) throw new TypeError('positionMs must be a number, not undefined');
    this.seek('seekInCurrentMediaItem', this.currentMediaItemIndex, positionMs);
  }

  seekToMediaItem(mediaItemIndex: number, positionMs?: number): void {
    this.seek('seekToMediaItem', mediaItemIndex, positionMs);
  }

  seekToDefaultPosition(): void {
    this.seek('seekToDefaultPosition', this.currentMediaItemIndex);
  }

  seekBack(): void {
    this.#seekBy('seekBack', -this.seekBackIncrementMs);
  }

  seekForward(): void {
    this.#seekBy('seekForward', this.seekForwardIncrementMs);
  }

  seekToPreviousMediaItem(): void {
    this.#seekToItemIfAny('seekToPreviousMediaItem', this.previousMediaItemIndex);
  }

  seekToNextMediaItem(): void {
    this.#seekToItemIfAny('seekToNextMediaItem', this.nextMediaItemIndex);
  }

  seekToPrevious(): void {
    if (this.currentTimeline.isEmpty) return;
    const previous = this.previousMediaItemIndex;
    const canRestart = !this.isPlayingAd && (!this.isCurrentMediaItemLive || this.isCurrentMediaItemSeekable);
    if (canRestart && (previous === undefined || this.currentPositionMs > this.maxSeekToPreviousPositionMs)) {
      this.seek('seekToPrevious', this.currentMediaItemIndex, 0);
    } else {
      this.#seekToItemIfAny('seekToPrevious', previous);
    }
  }

  seekToNext(): void {
    const hasLiveEdge = this.isCurrentMediaItemLive && this.isCurrentMediaItemDynamic;
    this.#seekToItemIfAny(
      'seekToNext',
      this.nextMediaItemIndex ?? (hasLiveEdge ? this.currentMediaItemIndex : undefined),
    );
  }

  setRepeatMode(repeatMode: RepeatMode): void {
    this.changeSettings({ repeatMode });
  }

  setShuffleModeEnabled(shuffleModeEnabled: boolean): void {
    this.changeSettings({ shuffleModeEnabled });
  }

  setPlaybackParameters(playbackParameters: PlaybackParameters): void {
    this.changeSettings({ playbackParameters });
  }

  setVolume(volume: number): void {
    this.changeSettings({ volume });
  }

  setMuted(muted: boolean): void {
    this.changeSettings({ muted });
  }

  setTrackSelectionParameters(trackSelectionParameters: TrackSelectionParameters): void {
    this.changeSettings({ trackSelectionParameters });
  }

  setSeekParameters(seekParameters: SeekParameters): void {
    this.changeSettings({ seekParameters });
  }

  setPlaylistMetadata(playlistMetadata: MediaMetadata): void {
    this.changeSettings({ playlistMetadata });
  }

  setPauseAtEndOfMediaItems(pauseAtEndOfMediaItems: boolean): void {
    this.changeSettings({ pauseAtEndOfMediaItems });
  }

  setSubtitleDelayMs(subtitleDelayMs: number): void {
    this.changeSettings({ subtitleDelayMs });
  }

  setSkipSilenceEnabled(skipSilenceEnabled: boolean): void {
    this.changeSettings({ skipSilenceEnabled });
  }

  setScrubbingModeEnabled(scrubbingModeEnabled: boolean): void {
    this.changeSettings({ scrubbingModeEnabled });
  }

  setPlaybackSpeed(speed: number): void {
    this.setPlaybackParameters({ ...this.playbackParameters, speed });
  }

  get #window(): TimelineWindow | undefined {
    return currentWindowOf({ timeline: this.currentTimeline, currentMediaItemIndex: this.currentMediaItemIndex });
  }

  #seekBy(command: SeekCommand, offsetMs: number): void {
    const positionMs = Math.min(this.currentPositionMs + offsetMs, this.durationMs ?? Infinity);
    this.seek(command, this.currentMediaItemIndex, Math.max(0, positionMs));
  }

  #seekToItemIfAny(command: SeekCommand, mediaItemIndex: number | undefined): void {
    if (mediaItemIndex !== undefined) this.seek(command, mediaItemIndex);
  }
}
