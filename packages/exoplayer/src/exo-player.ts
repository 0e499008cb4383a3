import {
  allPlayerCommands,
  SimpleBasePlayer,
  type PlayerRequest,
  type PlayerState,
  type PlaylistStart,
} from '@exoweb/common';
import { Engine, type EngineParts, type EngineState } from './engine/engine';
import type { SourceEntry } from './playlist/playlist';
import type { ShuffleOrder } from './playlist/shuffle-order';
import type { Renderer, RendererMessage } from './renderer/renderer';
import type { MediaSource } from './source/media-source';

/** How the relative seeks behave. */
export type SeekSteps = Pick<
  PlayerState,
  'seekBackIncrementMs' | 'seekForwardIncrementMs' | 'maxSeekToPreviousPositionMs'
>;

/**
 * A Player that loads, times and renders media with injected parts. Make one with an ExoPlayerBuilder. It runs on the
 * thread that built it, and calls its parts only there.
 */
export class ExoPlayer extends SimpleBasePlayer {
  /** As the RenderersFactory made them. Use them as the targets of messages; only the player calls their methods. */
  readonly renderers: readonly Renderer[];
  readonly #engine: Engine;
  readonly #seekSteps: SeekSteps;
  #shown: EngineState | undefined;
  #isReleased: boolean = false;

  /** @internal */
  constructor(
    parts: EngineParts,
    { seekBackIncrementMs, seekForwardIncrementMs, maxSeekToPreviousPositionMs }: SeekSteps,
  ) {
    super();
    this.renderers = parts.renderers;
    this.#seekSteps = { seekBackIncrementMs, seekForwardIncrementMs, maxSeekToPreviousPositionMs };
    this.#engine = new Engine(parts, () => this.#publish());
  }

  /** Like `setMediaItem`, for a source that the app has made. */
  setMediaSource(source: MediaSource, start?: Omit<PlaylistStart, 'startIndex'>): void {
    this.setMediaSources([source], { ...start, startIndex: start?.startPositionMs === undefined ? undefined : 0 });
  }

  /** Like `setMediaItems`. An edit that touches any window of a source with several applies to the whole source. */
  setMediaSources(sources: readonly MediaSource[], start?: PlaylistStart): void {
    this.submit({
      type: 'setMediaItems',
      entries: this.#createSourceEntries(sources),
      ...this.resolvePlaylistStart(start),
    });
  }

  /** Like `addMediaItems`. */
  addMediaSources(sources: readonly MediaSource[], index: number = this.mediaItemCount): void {
    this.submit({ type: 'addMediaItems', index, entries: this.#createSourceEntries(sources) });
  }

  /** Replaces the shuffle order. Throws a RangeError unless it has each index of the playlist once. */
  setShuffleOrder(shuffleOrder: ShuffleOrder): void {
    if (this.#isReleased) return;
    this.#engine.setShuffleOrder(shuffleOrder);
    this.#publish();
  }

  /** Has one of `renderers` handle a message now. If it throws, playback stops with an error. */
  sendMessage(target: Renderer, message: RendererMessage): void {
    if (!this.renderers.includes(target)) throw new RangeError(`${target.name} is not a renderer of this player`);
    if (this.#isReleased) return;
    this.#engine.sendMessage(target, message);
    this.#publish();
  }

  protected getState(): PlayerState {
    this.#shown = this.#engine.getState();
    return { ...this.#shown, ...this.#seekSteps, supportedCommands: allPlayerCommands };
  }

  protected handleRequest(request: PlayerRequest): void {
    this.#isReleased ||= request.type === 'release';
    this.#engine.handleRequest(request);
    this.#emitWarnings();
  }

  #publish(): void {
    const state = this.#engine.getState();
    const shown = this.#shown;
    // Most passes of the loop change nothing that the app can see.
    const keys = Object.keys(state) as (keyof EngineState)[];
    if (!shown || keys.some((key) => state[key] !== shown[key])) this.invalidateState();
    this.#emitWarnings();
  }

  #emitWarnings(): void {
    for (const warning of this.#engine.takeWarnings()) this.emitWarning(warning);
  }

  #createSourceEntries(sources: readonly MediaSource[]): SourceEntry[] {
    const entries = this.createEntries(sources.map((source) => source.mediaItem));
    return entries.map((entry, index) => ({ ...entry, source: sources[index] }));
  }
}
