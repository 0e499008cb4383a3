import type { DateRangeEntry } from '@exoweb/common';
import type { DateRange } from '../playlist/media-playlist';
import { entriesOf, isDated, startOf } from './playlist-facts';
import type { PlacedPlaylist } from './tracker';

/** How long a range is kept after leaving the window, as playback may still be behind it with what it has loaded. */
const KEPT_US: number = 300_000_000;
/** Dates are rounded to this. */
const ROUNDING_US: number = 1000;

/** A date range in the period. It stays the same object as refreshes add to it. */
export interface PlacedDateRange {
  readonly timeUs: number;
  readonly entry: DateRangeEntry;
  /** What URIs in its attributes are relative to: that of the last playlist to list it, after redirects. */
  readonly baseUri: string;
}

type Held = { -readonly [Key in keyof PlacedDateRange]: PlacedDateRange[Key] } & { uri: string };

/** The date ranges of all the playlists that have loaded, each once. */
export class DateRanges {
  /** In order of time. A new array says that they may have changed. */
  all: readonly PlacedDateRange[] = [];
  /** Whether the stream has ended, so that no refresh will add any. */
  isFinal: boolean = false;
  readonly #byId: Map<string, Held> = new Map();
  readonly #listeners: Set<() => void> = new Set();

  /** Returns a function that stops the calls. */
  listen(onChange: () => void): () => void {
    this.#listeners.add(onChange);
    return (): void => void this.#listeners.delete(onChange);
  }

  /** Takes a copy of the playlist at `uri`. */
  update(uri: string, playlist: PlacedPlaylist, isFinal: boolean): void {
    this.isFinal ||= isFinal;
    if (playlist.dateRanges.length > 0 || this.#byId.size > 0) this.#merge(uri, playlist);
    for (const listener of this.#listeners) listener();
  }

  #merge(uri: string, playlist: PlacedPlaylist): void {
    const listed = new Set<string>();
    for (const placed of placeRanges(playlist)) {
      const { id, startUnixTimeMs } = placed.entry;
      const old = this.#byId.get(id);
      // Servers use an id again, though they should not.
      const isSame = old?.entry.startUnixTimeMs === startUnixTimeMs;
      // Once its segment has left the window, a range could only be placed worse.
      const timeUs = isSame && old.timeUs < startOf(playlist) ? old.timeUs : placed.timeUs;
      this.#byId.set(id, Object.assign(isSame ? old : {}, { ...placed, timeUs, uri }));
      listed.add(id);
    }
    for (const [id, held] of this.#byId) {
      const isWithdrawn = held.uri === uri && held.timeUs >= playlist.endUs;
      if (!listed.has(id) && (isWithdrawn || held.timeUs < startOf(playlist) - KEPT_US)) this.#byId.delete(id);
    }
    this.all = [...this.#byId.values()].sort((a, b) => a.timeUs - b.timeUs);
  }
}

/** Dates may jump, so each range is placed by the last segment that starts no later. With no dates, none can be. */
function placeRanges(playlist: PlacedPlaylist): PlacedDateRange[] {
  const dated = entriesOf(playlist)
    .filter(isDated)
    .sort((a, b) => a.unixTimeMs - b.unixTimeMs);
  if (dated.length === 0) return [];
  const ranges = [...playlist.dateRanges].sort((a, b) => a.startUnixTimeMs - b.startUnixTimeMs);
  const durationsMs = findDurationsMs(ranges);
  let at = 0;
  return ranges.map((range): PlacedDateRange => {
    const { id, className, startUnixTimeMs, plannedDurationMs, attributes } = range;
    while ((dated[at + 1]?.unixTimeMs ?? Infinity) <= startUnixTimeMs) at++;
    const [segment, next] = [dated[at]!, dated[at + 1]];
    const durationMs = durationsMs.get(range);
    let timeUs = Math.round(segment.startUs + (startUnixTimeMs - segment.unixTimeMs) * 1000);
    // One that starts in a jump of the dates, or that is under way as the media starts, is due with the next picture.
    if (next && next.startUs > segment.startUs) timeUs = Math.min(timeUs, next.startUs);
    if (timeUs < 0 && timeUs + (durationMs ?? 0) * 1000 >= -ROUNDING_US) timeUs = 0;
    return {
      timeUs,
      baseUri: playlist.uri,
      entry: { type: 'date-range', id, class: className, startUnixTimeMs, durationMs, plannedDurationMs, attributes },
    };
  });
}

/** A range with END-ON-NEXT lasts until the next of its class. `ranges` are in order. */
function findDurationsMs(ranges: readonly DateRange[]): Map<DateRange, number | undefined> {
  const nextStartsMs = new Map<string | undefined, number>();
  const durationsMs = new Map<DateRange, number | undefined>();
  for (const range of [...ranges].reverse()) {
    const endMs = range.endsOnNext ? nextStartsMs.get(range.className) : undefined;
    durationsMs.set(range, range.durationMs ?? (endMs === undefined ? undefined : endMs - range.startUnixTimeMs));
    nextStartsMs.set(range.className, range.startUnixTimeMs);
  }
  return durationsMs;
}
