import type { Ad, AdGroup } from '../ads/ad-playback-state';
import type { Cue } from '../cue';
import type { Format } from '../format';
import type { MediaItem, MediaMetadata } from '../media-item';
import type { PlaybackError } from '../playback-error';
import type { RepeatMode, Timeline } from '../timeline/timeline';
import type { Tracks, TrackSelectionParameters } from '../tracks';
import type { PlayerCommand } from './commands';
import type { PlaybackState, PlaybackSuppressionReason, PlayerEvents, VideoSize } from './events';
import type { Player, PlaylistStart } from './player';
import type { PlaybackParameters, SeekParameters } from './settings';

/**
 * A Player that passes everything on to another. Extend it to change a few members. Each member goes straight to its
 * namesake, so overriding `setPlayWhenReady` does not affect `play`, and overriding a getter does not affect its event.
 */
export class ForwardingPlayer implements Player {
  /** The player that does the work. */
  protected readonly wrappedPlayer: Player;

  constructor(player: Player) {
    this.wrappedPlayer = player;
  }

  on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void {
    return this.wrappedPlayer.on(name, listener);
  }

  get availableCommands(): ReadonlySet<PlayerCommand> {
    return this.wrappedPlayer.availableCommands;
  }

  get playbackState(): PlaybackState {
    return this.wrappedPlayer.playbackState;
  }

  get playWhenReady(): boolean {
    return this.wrappedPlayer.playWhenReady;
  }

  get playbackSuppressionReason(): PlaybackSuppressionReason | undefined {
    return this.wrappedPlayer.playbackSuppressionReason;
  }

  get isPlaying(): boolean {
    return this.wrappedPlayer.isPlaying;
  }

  get isLoading(): boolean {
    return this.wrappedPlayer.isLoading;
  }

  get error(): PlaybackError | undefined {
    return this.wrappedPlayer.error;
  }

  get currentTimeline(): Timeline {
    return this.wrappedPlayer.currentTimeline;
  }

  get mediaItemCount(): number {
    return this.wrappedPlayer.mediaItemCount;
  }

  get currentMediaItemIndex(): number {
    return this.wrappedPlayer.currentMediaItemIndex;
  }

  get currentMediaItem(): MediaItem | undefined {
    return this.wrappedPlayer.currentMediaItem;
  }

  get currentPeriodIndex(): number {
    return this.wrappedPlayer.currentPeriodIndex;
  }

  get nextMediaItemIndex(): number | undefined {
    return this.wrappedPlayer.nextMediaItemIndex;
  }

  get previousMediaItemIndex(): number | undefined {
    return this.wrappedPlayer.previousMediaItemIndex;
  }

  get currentPositionMs(): number {
    return this.wrappedPlayer.currentPositionMs;
  }

  get durationMs(): number | undefined {
    return this.wrappedPlayer.durationMs;
  }

  get bufferedPositionMs(): number {
    return this.wrappedPlayer.bufferedPositionMs;
  }

  get totalBufferedDurationMs(): number {
    return this.wrappedPlayer.totalBufferedDurationMs;
  }

  get isCurrentMediaItemSeekable(): boolean {
    return this.wrappedPlayer.isCurrentMediaItemSeekable;
  }

  get isCurrentMediaItemDynamic(): boolean {
    return this.wrappedPlayer.isCurrentMediaItemDynamic;
  }

  get isCurrentMediaItemLive(): boolean {
    return this.wrappedPlayer.isCurrentMediaItemLive;
  }

  get seekBackIncrementMs(): number {
    return this.wrappedPlayer.seekBackIncrementMs;
  }

  get seekForwardIncrementMs(): number {
    return this.wrappedPlayer.seekForwardIncrementMs;
  }

  get maxSeekToPreviousPositionMs(): number {
    return this.wrappedPlayer.maxSeekToPreviousPositionMs;
  }

  get isPlayingAd(): boolean {
    return this.wrappedPlayer.isPlayingAd;
  }

  get currentAd(): Ad | undefined {
    return this.wrappedPlayer.currentAd;
  }

  get currentAdGroup(): AdGroup | undefined {
    return this.wrappedPlayer.currentAdGroup;
  }

  get currentAdGroupIndex(): number | undefined {
    return this.wrappedPlayer.currentAdGroupIndex;
  }

  get currentAdIndexInAdGroup(): number | undefined {
    return this.wrappedPlayer.currentAdIndexInAdGroup;
  }

  get contentPositionMs(): number {
    return this.wrappedPlayer.contentPositionMs;
  }

  get contentDurationMs(): number | undefined {
    return this.wrappedPlayer.contentDurationMs;
  }

  get contentBufferedPositionMs(): number {
    return this.wrappedPlayer.contentBufferedPositionMs;
  }

  get currentTracks(): Tracks {
    return this.wrappedPlayer.currentTracks;
  }

  get currentCues(): readonly Cue[] {
    return this.wrappedPlayer.currentCues;
  }

  get mediaMetadata(): MediaMetadata {
    return this.wrappedPlayer.mediaMetadata;
  }

  get videoSize(): VideoSize | undefined {
    return this.wrappedPlayer.videoSize;
  }

  get videoFormat(): Format | undefined {
    return this.wrappedPlayer.videoFormat;
  }

  get audioFormat(): Format | undefined {
    return this.wrappedPlayer.audioFormat;
  }

  get liveSpeedFactor(): number {
    return this.wrappedPlayer.liveSpeedFactor;
  }

  get currentLiveOffsetMs(): number | undefined {
    return this.wrappedPlayer.currentLiveOffsetMs;
  }

  get currentUnixTimeMs(): number | undefined {
    return this.wrappedPlayer.currentUnixTimeMs;
  }

  get repeatMode(): RepeatMode {
    return this.wrappedPlayer.repeatMode;
  }

  get shuffleModeEnabled(): boolean {
    return this.wrappedPlayer.shuffleModeEnabled;
  }

  get playbackParameters(): PlaybackParameters {
    return this.wrappedPlayer.playbackParameters;
  }

  get volume(): number {
    return this.wrappedPlayer.volume;
  }

  get muted(): boolean {
    return this.wrappedPlayer.muted;
  }

  get trackSelectionParameters(): TrackSelectionParameters {
    return this.wrappedPlayer.trackSelectionParameters;
  }

  get seekParameters(): SeekParameters {
    return this.wrappedPlayer.seekParameters;
  }

  get pauseAtEndOfMediaItems(): boolean {
    return this.wrappedPlayer.pauseAtEndOfMediaItems;
  }

  get subtitleDelayMs(): number {
    return this.wrappedPlayer.subtitleDelayMs;
  }

  get skipSilenceEnabled(): boolean {
    return this.wrappedPlayer.skipSilenceEnabled;
  }

  get scrubbingModeEnabled(): boolean {
    return this.wrappedPlayer.scrubbingModeEnabled;
  }

  get playlistMetadata(): MediaMetadata {
    return this.wrappedPlayer.playlistMetadata;
  }

  prepare(): void {
    this.wrappedPlayer.prepare();
  }

  play(): void {
    this.wrappedPlayer.play();
  }

  pause(): void {
    this.wrappedPlayer.pause();
  }

  setPlayWhenReady(playWhenReady: boolean): void {
    this.wrappedPlayer.setPlayWhenReady(playWhenReady);
  }

  stop(): void {
    this.wrappedPlayer.stop();
  }

  release(): void {
    this.wrappedPlayer.release();
  }

  getMediaItemAt(index: number): MediaItem {
    return this.wrappedPlayer.getMediaItemAt(index);
  }

  setMediaItem(mediaItem: MediaItem, start?: Omit<PlaylistStart, 'startIndex'>): void {
    this.wrappedPlayer.setMediaItem(mediaItem, start);
  }

  setMediaItems(mediaItems: readonly MediaItem[], start?: PlaylistStart): void {
    this.wrappedPlayer.setMediaItems(mediaItems, start);
  }

  addMediaItem(mediaItem: MediaItem, index?: number): void {
    this.wrappedPlayer.addMediaItem(mediaItem, index);
  }

  addMediaItems(mediaItems: readonly MediaItem[], index?: number): void {
    this.wrappedPlayer.addMediaItems(mediaItems, index);
  }

  moveMediaItem(index: number, newIndex: number): void {
    this.wrappedPlayer.moveMediaItem(index, newIndex);
  }

  moveMediaItems(fromIndex: number, toIndex: number, newIndex: number): void {
    this.wrappedPlayer.moveMediaItems(fromIndex, toIndex, newIndex);
  }

  replaceMediaItem(index: number, mediaItem: MediaItem): void {
    this.wrappedPlayer.replaceMediaItem(index, mediaItem);
  }

  replaceMediaItems(fromIndex: number, toIndex: number, mediaItems: readonly MediaItem[]): void {
    this.wrappedPlayer.replaceMediaItems(fromIndex, toIndex, mediaItems);
  }

  removeMediaItem(index: number): void {
    this.wrappedPlayer.removeMediaItem(index);
  }

  removeMediaItems(fromIndex: number, toIndex: number): void {
    this.wrappedPlayer.removeMediaItems(fromIndex, toIndex);
  }

  clearMediaItems(): void {
    this.wrappedPlayer.clearMediaItems();
  }

  seekTo(positionMs: number): void {
    this.wrappedPlayer.seekTo(positionMs);
  }

  seekToMediaItem(mediaItemIndex: number, positionMs?: number): void {
    this.wrappedPlayer.seekToMediaItem(mediaItemIndex, positionMs);
  }

  seekToDefaultPosition(): void {
    this.wrappedPlayer.seekToDefaultPosition();
  }

  seekBack(): void {
    this.wrappedPlayer.seekBack();
  }

  seekByFrames(count: number): void {
    this.wrappedPlayer.seekByFrames(count);
  }

  seekForward(): void {
    this.wrappedPlayer.seekForward();
  }

  seekToPreviousMediaItem(): void {
    this.wrappedPlayer.seekToPreviousMediaItem();
  }

  seekToNextMediaItem(): void {
    this.wrappedPlayer.seekToNextMediaItem();
  }

  seekToPrevious(): void {
    this.wrappedPlayer.seekToPrevious();
  }

  seekToNext(): void {
    this.wrappedPlayer.seekToNext();
  }

  skipAd(): void {
    this.wrappedPlayer.skipAd();
  }

  reportAdClick(): void {
    this.wrappedPlayer.reportAdClick();
  }

  setRepeatMode(repeatMode: RepeatMode): void {
    this.wrappedPlayer.setRepeatMode(repeatMode);
  }

  setShuffleModeEnabled(shuffleModeEnabled: boolean): void {
    this.wrappedPlayer.setShuffleModeEnabled(shuffleModeEnabled);
  }

  setPlaybackParameters(playbackParameters: PlaybackParameters): void {
    this.wrappedPlayer.setPlaybackParameters(playbackParameters);
  }

  setPlaybackSpeed(speed: number): void {
    this.wrappedPlayer.setPlaybackSpeed(speed);
  }

  setVolume(volume: number): void {
    this.wrappedPlayer.setVolume(volume);
  }

  setMuted(muted: boolean): void {
    this.wrappedPlayer.setMuted(muted);
  }

  setTrackSelectionParameters(parameters: TrackSelectionParameters): void {
    this.wrappedPlayer.setTrackSelectionParameters(parameters);
  }

  setSeekParameters(seekParameters: SeekParameters): void {
    this.wrappedPlayer.setSeekParameters(seekParameters);
  }

  setPauseAtEndOfMediaItems(pauseAtEndOfMediaItems: boolean): void {
    this.wrappedPlayer.setPauseAtEndOfMediaItems(pauseAtEndOfMediaItems);
  }

  setSubtitleDelayMs(subtitleDelayMs: number): void {
    this.wrappedPlayer.setSubtitleDelayMs(subtitleDelayMs);
  }

  setSkipSilenceEnabled(skipSilenceEnabled: boolean): void {
    this.wrappedPlayer.setSkipSilenceEnabled(skipSilenceEnabled);
  }

  setScrubbingModeEnabled(scrubbingModeEnabled: boolean): void {
    this.wrappedPlayer.setScrubbingModeEnabled(scrubbingModeEnabled);
  }

  setPlaylistMetadata(metadata: MediaMetadata): void {
    this.wrappedPlayer.setPlaylistMetadata(metadata);
  }
}
