import type { Clock } from '@exoweb/common';
import type { MediaPlaylist } from '../playlist/media-playlist';
import { align, alignByDate } from './alignment';
import { countDiscontinuitiesBetween, layOut, layOutAfter } from './lay-out';
import {
  compareEdges,
  entriesOf,
  hasMedia,
  isDated,
  lengthOf,
  meanDurationOf,
  nextSequenceOf,
  startOf,
  targetOf,
} from './playlist-facts';
import { findSuccession, type Succession } from './succession';
import type { PlacedPlaylist, Placement } from './tracker';

/** Where the first live playlist starts, which leaves room for renditions that reach further back. */
const LIVE_ORIGIN_US: number = 60_000_000;
/** Timestamps are not trusted across an unseen stretch this long: its length is a guess, and it may hide a discontinuity. */
const LONG_GAP_US: number = 60_000_000;
/** Copies that stay behind for this many target durations, and yet grow, are a new stream. */
const BEHIND_TARGETS: number = 2.5;

/** What is remembered of one media playlist. */
interface Line {
  readonly playlist: PlacedPlaylist;
  /** Rises with each restart. Playlists of one run can be placed by each other. */
  readonly run: number;
  readonly isSubtitles: boolean;
  /** When it last grew, by both clocks: the monotonic one may stop while the device sleeps, and the other may be set back. */
  readonly grewAt: { readonly nowMs: number; readonly unixTimeMs: number };
  /** The first of the older copies that have come since the last good one. */
  behind?: { readonly playlist: MediaPlaylist; readonly sinceMs: number };
}

/** Puts the playlists of a presentation on one line of period time. See the README in this folder. */
export class Placer {
  readonly #clock: Clock;
  readonly #lines: Map<string, Line> = new Map();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Places a whole copy of the playlist at `uri`. Gives nothing for a copy that is older than the last. */
  place(uri: string, playlist: MediaPlaylist, isSubtitles: boolean): PlacedPlaylist | undefined {
    const line = this.#lines.get(uri);
    const others = [...this.#lines.values()].filter((other) => other !== line);
    const keep = (placed: PlacedPlaylist, run: number): PlacedPlaylist => {
      const grewAt =
        line?.playlist.endUs === placed.endUs
          ? line.grewAt
          : { nowMs: this.#clock.nowMs(), unixTimeMs: this.#clock.unixTimeMs() };
      if (hasMedia(placed)) this.#lines.set(uri, { playlist: placed, run, isSubtitles, grewAt });
      return placed;
    };
    if (!line) {
      const reference = findReference(others);
      return keep(layOut(playlist, { ...this.#placeNew(playlist, reference), ordinal: 0 }), reference?.run ?? 0);
    }
    const previous = line.playlist;
    // A playlist that was left alone during a restart may have numbers again that look like its old ones.
    const hasMissedRestart =
      hasMedia(playlist) &&
      !this.#isCurrent(line) &&
      others.some((other) => other.run > line.run && !other.isSubtitles);
    const isMoved = compareEdges(playlist, previous) !== 0;
    const succession = hasMissedRestart && isMoved ? 'restarted' : this.#findSuccession(line, playlist);
    if (succession === 'older') return playlist.isEnded ? keep({ ...previous, isEnded: true }, line.run) : undefined;
    if (succession === 'continued') return keep(layOutAfter(previous, playlist), line.run);

    const isRestart = succession === 'restarted';
    const reference = findReference(
      others.filter((other) =>
        isRestart
          ? other.run > line.run || runsThrough(other.playlist, playlist)
          : other.run >= line.run && other.playlist.endUs > previous.endUs && this.#isCurrent(other),
      ),
    );
    const last = entriesOf(previous).at(-1)!;
    // A restart takes the place of a segment that was only hinted at.
    const ordinal =
      last.ordinal + (isRestart ? Number(lengthOf(last) > 0) : playlist.mediaSequence - last.mediaSequence);
    if (reference) {
      const first = align(playlist, reference.playlist, this.#getElapsedUs(reference));
      return keep(layOut(playlist, { ...first, ordinal }), reference.run);
    }
    if (!isRestart) return keep(layOut(playlist, { ...this.#placeAfterGap(line, playlist), ordinal }), line.run);
    const startUs = Math.max(previous.endUs, ...others.filter((o) => !o.isSubtitles).map((o) => o.playlist.endUs));
    const run = Math.max(line.run, ...others.map((other) => other.run)) + 1;
    return keep(layOut(playlist, { startUs, clockId: this.#getUnusedClockId(), ordinal }), run);
  }

  #findSuccession(line: Line, playlist: MediaPlaylist): Succession {
    const succession = findSuccession(line.playlist, playlist, this.#getElapsedUs(line));
    if (succession !== 'older' || !hasMedia(playlist)) return succession;
    const nowMs = this.#clock.nowMs();
    line.behind ??= { playlist, sinceMs: nowMs };
    const isLasting = (nowMs - line.behind.sinceMs) * 1000 >= BEHIND_TARGETS * targetOf(line.playlist);
    return isLasting && compareEdges(playlist, line.behind.playlist) > 0 ? 'restarted' : 'older';
  }

  #placeNew(playlist: MediaPlaylist, reference: Line | undefined): Omit<Placement, 'ordinal'> {
    if (!reference || !hasMedia(playlist)) {
      const startUs = reference?.playlist.endUs ?? (playlist.isEnded ? 0 : LIVE_ORIGIN_US);
      return { startUs, clockId: entriesOf(playlist)[0]?.discontinuitySequence ?? 0 };
    }
    const other = reference.playlist;
    // Renditions on demand start together, however their dates and lengths differ.
    if (other.isEnded && startOf(other) === 0) return { startUs: 0, clockId: entriesOf(other)[0]!.clockId };
    return align(playlist, other, this.#getElapsedUs(reference));
  }

  #placeAfterGap(line: Line, playlist: MediaPlaylist): Omit<Placement, 'ordinal'> {
    const previous = line.playlist;
    const known = entriesOf(previous);
    const missedUs = (playlist.mediaSequence - nextSequenceOf(previous)) * meanDurationOf(previous);
    const completeUs = previous.openSegment?.startUs ?? previous.endUs;
    const byDateUs = alignByDate(entriesOf(layOut(playlist, { startUs: 0, clockId: 0, ordinal: 0 })), known);
    const isDateSound = byDateUs !== undefined && byDateUs >= previous.endUs;
    const startUs = isDateSound ? byDateUs : Math.max(previous.endUs, Math.round(completeUs + missedUs));
    const isLong = startUs - previous.endUs > Math.max(LONG_GAP_US, previous.endUs - startOf(previous));
    const clockId = known.at(-1)!.clockId + countDiscontinuitiesBetween(previous, playlist);
    return { startUs, clockId: isLong ? this.#getUnusedClockId() : clockId };
  }

  #getUnusedClockId(): number {
    return Math.max(...[...this.#lines.values()].map(({ playlist }) => entriesOf(playlist).at(-1)!.clockId)) + 1;
  }

  #isCurrent(line: Line): boolean {
    return line.playlist.isEnded || this.#getElapsedUs(line) < 3 * targetOf(line.playlist);
  }

  #getElapsedUs({ grewAt }: Line): number {
    return Math.max(this.#clock.nowMs() - grewAt.nowMs, this.#clock.unixTimeMs() - grewAt.unixTimeMs) * 1000;
  }
}

/** The playlist of sound or pictures that reaches furthest, or failing that one of subtitles. */
function findReference(lines: readonly Line[]): Line | undefined {
  return [...lines].sort((a, b) => +a.isSubtitles - +b.isSubtitles || b.playlist.endUs - a.playlist.endUs)[0];
}

/** Whether `other` has media for the date at which `playlist` starts, and so did not stop when that one restarted. */
function runsThrough(other: PlacedPlaylist, playlist: MediaPlaylist): boolean {
  const startMs = entriesOf(playlist)[0]?.unixTimeMs ?? NaN;
  return entriesOf(other).some(
    (entry) => isDated(entry) && entry.unixTimeMs <= startMs && startMs < entry.unixTimeMs + lengthOf(entry) / 1000,
  );
}
