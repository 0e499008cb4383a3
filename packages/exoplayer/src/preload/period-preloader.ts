import { PlaybackError, type MediaItem, type TrackGroup, type TrackSelectionParameters } from '@exoweb/common';
import { chooseTracks } from '../engine/period-tracks';
import type { ExoPlayer } from '../exo-player';
import type { SampleStream } from '../source/sample-stream';
import type { CandidateGroup } from '../trackselection/track-selector';
import { findCandidates } from '../trackselection/track-support';
import type { PreloadMediaPeriod } from './preload-media-period';

/** The choice that a period's streams were made for. */
interface Choice {
  readonly candidates: readonly CandidateGroup[];
  readonly parameters: TrackSelectionParameters;
  readonly askedUs: number;
  readonly positionUs: number;
  readonly streams: readonly SampleStream[];
}

/** Does for a period that is waiting what the player's loop would: finds its tracks, selects them and loads. */
export class PeriodPreloader {
  readonly period: PreloadMediaPeriod;
  readonly #player: ExoPlayer;
  readonly #wake: () => void;
  #groups: readonly TrackGroup[] | undefined;
  #candidates: readonly CandidateGroup[] | undefined;
  #choice: Choice | undefined;
  #error: PlaybackError | undefined;

  constructor(period: PreloadMediaPeriod, positionUs: number, player: ExoPlayer, wake: () => void) {
    this.period = period;
    this.#player = player;
    this.#wake = wake;
    period.prepare(positionUs, wake);
  }

  get error(): PlaybackError | undefined {
    // A key that could not be had shows only to someone who wants a sample.
    for (const stream of this.#choice?.streams ?? []) stream.peek();
    return this.#error ?? this.period.error;
  }

  /** How much is loaded from `positionUs`, or `undefined` unless it is selected as the player would select it there. */
  getBufferedUs(positionUs: number): number | undefined {
    const choice = this.#choice;
    const isCurrent =
      choice?.askedUs === positionUs &&
      choice.candidates === this.#candidates &&
      this.#groups === this.period.trackGroups &&
      choice.parameters === this.#player.trackSelectionParameters;
    return isCurrent ? Math.max(0, this.period.bufferedPositionUs - choice.positionUs) : undefined;
  }

  /** Selects the tracks if it can by now. Throws if none can play. */
  select(positionUs: number, mediaItem: MediaItem): void {
    const groups = this.period.trackGroups;
    if (groups && groups !== this.#groups) void this.#findCandidates(groups);
    const candidates = this.#candidates;
    if (!groups || !candidates || this.getBufferedUs(positionUs) !== undefined) return;
    const { sourceHost, trackSelectionParameters: parameters } = this.#player;
    const { selections } = chooseTracks(candidates, sourceHost.trackSelector, parameters, mediaItem);
    const requests = [...selections.values()].map((selection) => ({ selection }));
    this.period.handOver(false);
    this.period.prepare(positionUs, this.#wake);
    this.#choice = { ...this.period.selectTracks(requests, positionUs), candidates, parameters, askedUs: positionUs };
  }

  /** Starts the next step of loading. */
  load(positionUs: number): void {
    const videoOutput = this.#player.renderers.find((renderer) => renderer.videoOutput)?.videoOutput;
    const info = { positionUs: this.#choice?.positionUs ?? positionUs, speed: 1, isBuffering: true, videoOutput };
    if (this.#choice) this.period.reevaluate(info);
    this.period.continueLoading(info);
  }

  async #findCandidates(groups: readonly TrackGroup[]): Promise<void> {
    this.#groups = groups;
    this.#candidates = undefined;
    try {
      const candidates = await findCandidates(groups, this.#player.renderers);
      if (groups === this.#groups) this.#candidates = candidates;
    } catch (thrown) {
      this.#error = PlaybackError.from(thrown);
    }
    this.#wake();
  }
}
