import type { Clock } from '@exoweb/common';
import { entriesOf, isDated, stepOf, targetOf } from './playlist-facts';
import type { PlacedPlaylist } from './tracker';

/** Beyond three target durations, the most that dates may trail the device's clock and be taken at their word. */
const MAX_DELAY_MS: number = 10_000;
/** For how long a sighting of the edge counts, at least. */
const MEMORY_MS: number = 10_000;
const JITTER_MS: number = 250;

/** How period time relates to real time. */
export interface EdgeTiming {
  /** The Unix time of period time zero. */
  readonly originUnixTimeMs: number;
  /** What to add to the device's Unix time to get the stream's. */
  readonly clockOffsetMs: number;
  /** How far the end of the playlist is behind the stream's clock when it arrives. */
  readonly lagMs: number;
}

/**
 * Ties a live playlist to real time. Dates are believed where they agree with the device's clock; otherwise the edge is
 * taken to be live when it is seen. The tie is made again only if the edge strays from it, so that speed control has a
 * steady mark.
 */
export class LiveEdge {
  readonly #clock: Clock;
  #sightings: { readonly atMs: number; readonly lagMs: number }[] = [];
  #endUs: number | undefined;
  /** The Unix time of period time zero by the playlist's dates, or zero with none. */
  #datedOriginMs: number = 0;
  #lagMs: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Takes a playlist as it arrives. */
  update(playlist: PlacedPlaylist): EdgeTiming {
    const dated = entriesOf(playlist).findLast(isDated);
    const originMs = dated ? dated.unixTimeMs - dated.startUs / 1000 : 0;
    const toleranceMs = stepOf(playlist) / 1000 + JITTER_MS;
    const targetMs = targetOf(playlist) / 1000;
    if (Math.abs(originMs - this.#datedOriginMs) > toleranceMs) this.#sightings = [];
    this.#datedOriginMs = originMs;
    if (playlist.endUs !== this.#endUs || this.#sightings.length === 0) {
      const atMs = this.#clock.nowMs();
      this.#endUs = playlist.endUs;
      this.#sightings = this.#sightings.filter((old) => atMs - old.atMs < Math.max(MEMORY_MS, 4 * targetMs));
      this.#sightings.push({ atMs, lagMs: this.#clock.unixTimeMs() - originMs - playlist.endUs / 1000 });
    }
    // A late sighting says only that the playlist was fetched late.
    const leastMs = Math.round(this.#sightings.reduce((least, { lagMs }) => Math.min(least, lagMs), Infinity));
    if (this.#lagMs === undefined || Math.abs(leastMs - this.#lagMs) > toleranceMs) this.#lagMs = leastMs;
    const lagMs = this.#lagMs;
    if (!dated) return { originUnixTimeMs: lagMs, clockOffsetMs: 0, lagMs: 0 };
    if (lagMs < -JITTER_MS || lagMs > 3 * targetMs + MAX_DELAY_MS) {
      return { originUnixTimeMs: originMs, clockOffsetMs: -lagMs, lagMs: 0 };
    }
    return { originUnixTimeMs: originMs, clockOffsetMs: 0, lagMs: Math.max(0, lagMs) };
  }
}
