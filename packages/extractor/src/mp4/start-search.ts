import type { Fragment } from './fragment';
import type { Track } from './movie';
import type { Presentation } from './presentation';

/** The sample from which a track is read after a seek. */
export interface TrackStart {
  /** The position of its fragment. */
  readonly position: number;
  readonly index: number;
}

/** A track with no samples for this long is taken to have none near the target. */
const MAX_TRACK_GAP_US: number = 10_000_000;

/** Works out where each main track must start to play from a time, given the fragments in file order from some point. */
export class StartSearch {
  readonly #presentation: Presentation;
  readonly #targetUs: number;
  readonly #starts: Map<Track, TrackStart> = new Map();
  /** For each track seen, whether its start is early enough. */
  readonly #isCovered: Map<Track, boolean> = new Map();
  readonly #reachedUs: Map<Track, number> = new Map();

  constructor(presentation: Presentation, targetUs: number) {
    this.#presentation = presentation;
    this.#targetUs = targetUs;
  }

  /** The best start so far for each track that has one. */
  get starts(): ReadonlyMap<Track, TrackStart> {
    return this.#starts;
  }

  /** Whether later fragments cannot give a better start. */
  get isPastTarget(): boolean {
    const leadsUs = this.#presentation.movie.mainTracks.map(
      (track) => (this.#reachedUs.get(track) ?? -Infinity) - this.#targetUs,
    );
    return Math.min(...leadsUs) > 0 || Math.max(...leadsUs) > MAX_TRACK_GAP_US;
  }

  /** Whether some track needs samples from before the first fragment given, if it has any there. */
  get needsEarlierFragments(): boolean {
    const { leadTrack } = this.#presentation;
    return !this.#isCovered.has(leadTrack) || [...this.#isCovered.values()].includes(false);
  }

  add({ position, lists }: Fragment): void {
    for (const [track, list] of lists) {
      if (track.isSparse) continue;
      const isEarlyEnough = this.#presentation.startsBy(track, this.#targetUs);
      const sync = list.findSync(isEarlyEnough);
      const isCovered = sync !== undefined && isEarlyEnough(sync.time);
      if (sync && (isCovered || !this.#starts.has(track))) this.#starts.set(track, { position, index: sync.index });
      if (!this.#isCovered.get(track)) this.#isCovered.set(track, isCovered);
      this.#reachedUs.set(track, this.#presentation.toUs(track, list.endDecodeTime));
    }
  }
}
