import type { MediaItem } from '@exoweb/common';
import type { PlaybackEndReason } from './analytics-event';

/** What adds up, within a playback and across them. Times are real, whatever the speed. */
export interface PlaybackCounts {
  /** Playbacks that became the current one. An item that was only loaded ahead adds just its loads. */
  readonly playbackCount: number;
  /** Those that were left, stopped or released before they were ever ready, and had no error. */
  readonly abandonedCount: number;
  /** Includes `adTimeMs`. */
  readonly playTimeMs: number;
  readonly adTimeMs: number;
  /** Held by the app, or by a suppression reason, after it was first ready. */
  readonly pauseTimeMs: number;
  readonly seekCount: number;
  /** Buffering because of a seek, or of an ad that was skipped. */
  readonly seekTimeMs: number;
  /** Any other buffering, after it was first ready and while it was meant to play. */
  readonly stallCount: number;
  readonly stallTimeMs: number;
  /** Of every kind of load, however it ended. */
  readonly bytesLoaded: number;
  readonly failedLoadCount: number;
  readonly droppedFrameCount: number;
  readonly audioUnderrunCount: number;
  readonly errorCount: number;
  readonly warningCount: number;
}

/** The figures of one playback, or of many. A mean is undefined until there is something to take it of. */
export interface PlaybackStats extends PlaybackCounts {
  /** From becoming current in a prepared player to being ready. For many playbacks, the mean. */
  readonly joinTimeMs: number | undefined;
  /** These three are weighted by play time, and leave out ads and formats that do not say. */
  readonly meanVideoBitrate: number | undefined;
  readonly meanAudioBitrate: number | undefined;
  readonly meanVideoHeight: number | undefined;
  /** The bits of media, over the time in which any request for it was waiting on the network. */
  readonly meanBandwidthBps: number | undefined;
}

/** The figures of one playback. */
export interface ItemPlaybackStats extends PlaybackStats {
  readonly playbackId: number;
  readonly mediaItem: MediaItem;
  /** Undefined until it is over. */
  readonly endReason: PlaybackEndReason | undefined;
}

type MeanName = Exclude<keyof PlaybackStats, keyof PlaybackCounts>;

/** The sums that figures are worked out from. Means are kept with their weights, so that tallies can be added. */
export class Tally {
  readonly counts: { -readonly [Name in keyof PlaybackCounts]: number } = {
    playbackCount: 0,
    abandonedCount: 0,
    playTimeMs: 0,
    adTimeMs: 0,
    pauseTimeMs: 0,
    seekCount: 0,
    seekTimeMs: 0,
    stallCount: 0,
    stallTimeMs: 0,
    bytesLoaded: 0,
    failedLoadCount: 0,
    droppedFrameCount: 0,
    audioUnderrunCount: 0,
    errorCount: 0,
    warningCount: 0,
  };
  readonly #means: Map<MeanName, { readonly sum: number; readonly weight: number }> = new Map();

  get stats(): PlaybackStats {
    const mean = (name: MeanName): number | undefined => {
      const { sum = 0, weight = 0 } = this.#means.get(name) ?? {};
      return weight > 0 ? sum / weight : undefined;
    };
    return {
      ...this.counts,
      joinTimeMs: mean('joinTimeMs'),
      meanVideoBitrate: mean('meanVideoBitrate'),
      meanAudioBitrate: mean('meanAudioBitrate'),
      meanVideoHeight: mean('meanVideoHeight'),
      meanBandwidthBps: mean('meanBandwidthBps'),
    };
  }

  addToMean(name: MeanName, sum: number, weight: number): void {
    const old = this.#means.get(name);
    this.#means.set(name, { sum: sum + (old?.sum ?? 0), weight: weight + (old?.weight ?? 0) });
  }

  add(other: Tally): this {
    for (const name of Object.keys(this.counts) as (keyof PlaybackCounts)[]) this.counts[name] += other.counts[name];
    for (const [name, { sum, weight }] of other.#means) this.addToMean(name, sum, weight);
    return this;
  }
}
