import { usToMs, type MediaMetadata, type MetadataEntry, type TimedMetadata } from '@exoweb/common';
import type { Playlist } from '../playlist/playlist';
import { getContentUs } from './ad-breaks';
import type { PeriodQueue } from './period-queue';
import { withPosition } from './playhead';
import type { QueuedPeriod } from './queued-period';

interface Report {
  readonly period: QueuedPeriod;
  readonly metadata: TimedMetadata;
  readonly tags: MediaMetadata | undefined;
}

/** Timed metadata to fire, on each side of a change of state. */
export interface DueMetadata {
  /** Of periods that playback has just left. */
  readonly before: readonly TimedMetadata[];
  readonly after: readonly TimedMetadata[];
}

/**
 * Holds what renderers report of timed metadata until the app can be told. A pass renders before it moves to the next
 * period, so it may report on both sides of a join, and each report must fire while its own item is current.
 */
export class MetadataReports {
  readonly #playlist: Playlist;
  readonly #queue: PeriodQueue;
  #reports: Report[] = [];
  /** The tags that reports have brought, and the playing of an item that they hold for. */
  #timed: { readonly windowSequenceNumber: number; readonly tags: MediaMetadata } | undefined;
  #timedAtMs: number = 0;
  #merged: { readonly from: readonly unknown[]; readonly tags: MediaMetadata } | undefined;

  constructor(playlist: Playlist, queue: PeriodQueue) {
    this.#playlist = playlist;
    this.#queue = queue;
  }

  /** `timeUs` is renderer time. */
  add(timeUs: number, entries: readonly MetadataEntry[], tags: MediaMetadata | undefined): void {
    const { periods, playing } = this.#queue;
    const period = periods.findLast(({ rendererStartUs }) => rendererStartUs <= timeUs) ?? playing;
    if (!period) return;
    const positionMs = usToMs(
      getContentUs(this.#playlist.timeline, withPosition(period.place, timeUs - period.offsetUs)),
    );
    this.#reports.push({ period, tags: period.id.ad ? undefined : tags, metadata: { positionMs, entries } });
  }

  /** Takes all but the reports of periods that have yet to play. */
  takeDue(): DueMetadata {
    const { periods, playing } = this.#queue;
    const [before, after, held]: [TimedMetadata[], TimedMetadata[], Report[]] = [[], [], []];
    for (const report of this.#reports) {
      const { period, metadata, tags } = report;
      if (period !== playing && periods.includes(period)) {
        held.push(report);
        continue;
      }
      if (metadata.entries.length > 0) (period === playing ? after : before).push(metadata);
      const { windowSequenceNumber } = period.id;
      if (!tags) continue;
      this.#timed = { windowSequenceNumber, tags: { ...this.#timedTagsOf(period), ...tags } };
      this.#timedAtMs = metadata.positionMs;
    }
    this.#reports = held;
    return { before, after };
  }

  /** A seek back past the last tags forgets them all. Renderers then report again those that still hold. */
  onSeek(positionMs: number): void {
    if (positionMs < this.#timedAtMs) this.#timed = undefined;
  }

  /** The playing period's tags, under those that reports have brought. It is the same object until they change. */
  get tags(): MediaMetadata | undefined {
    const { playing } = this.#queue;
    const [stored, timed] = [playing?.period?.metadata, playing && this.#timedTagsOf(playing)];
    if (!stored || !timed) return timed ?? stored;
    if (this.#merged?.from[0] !== stored || this.#merged.from[1] !== timed) {
      this.#merged = { from: [stored, timed], tags: { ...stored, ...timed } };
    }
    return this.#merged.tags;
  }

  #timedTagsOf({ id }: QueuedPeriod): MediaMetadata | undefined {
    return this.#timed?.windowSequenceNumber === id.windowSequenceNumber ? this.#timed.tags : undefined;
  }
}
