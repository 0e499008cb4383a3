import type { Format, Player } from '@exoweb/common';
import type { AnalyticsSource, MessageTiming, PlayerMessage } from '@exoweb/exoplayer';
import type { AudioRoute, ScalingMode } from '@exoweb/output';
import type { PlayerCounters } from '../protocol';
import type { Preloader } from './page-preloader';

/** A frame that has been sent to the screen. */
export interface VideoFrameInfo {
  /** The frame's time in its period, which for a file is its time in the file. */
  readonly periodTimeMs: number;
  readonly format: Format;
}

/** The Player that `createPlayer` makes, with what is particular to a page. */
export interface BrowserPlayer extends Player, AnalyticsSource {
  /** Present if the player was made with the `preload` option. */
  readonly preloader: Preloader | undefined;
  /** Moves the picture to another element, or to none, without disturbing playback. */
  setSurface(surface: Element | null | undefined): void;
  readonly scalingMode: ScalingMode;
  setScalingMode(scalingMode: ScalingMode): void;
  /**
   * Sets the order in which the playlist plays when shuffled. Items that are added later go to random places in it.
   * Throws a RangeError unless it has each index of the playlist once.
   */
  setShuffleOrder(indices: readonly number[]): void;
  /**
   * Plays on a device from `enumerateDevices`, or on the default one for `''`. Rejects with `audio-output-failed`, and
   * plays on as before, if there is no such device or the browser cannot choose one.
   */
  setAudioOutputDevice(deviceId: string): Promise<void>;
  /**
   * Sends the sound through the app's own Web Audio nodes, or with none straight to the speakers again. The route is
   * called once the player has a context, and again if it has to restart its engine.
   */
  setAudioRoute(route: AudioRoute | null | undefined): void;
  /** Calls `listener` for each frame shown. Returns a function that stops it. */
  onVideoFrame(listener: (frame: VideoFrameInfo) => void): () => void;
  /** Asks the engine what its decoders have done. Rejects if the engine has failed or been released. */
  getCounters(): Promise<PlayerCounters>;
  /**
   * Passes plain data to every renderer, in order with other commands or at a position. It is how a page reaches a custom
   * one. Returns a function that cancels it.
   */
  sendMessage(message: PlayerMessage, timing?: MessageTiming): () => void;
  /** Calls `listener` when playback reaches a position. Returns a function that cancels it. */
  onPosition(timing: MessageTiming, listener: () => void): () => void;
}
