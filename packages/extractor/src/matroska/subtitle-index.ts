import { MAX_SKIP_BYTES } from '../io/input-window';

/** When a subtitle is up, and where its block is. */
export interface SubtitlePlace {
  readonly trackNumber: number;
  readonly ticks: number;
  /** Absent if the Cues do not say. */
  readonly endUs: number | undefined;
  readonly startUs: number;
  readonly clusterPosition: number;
  /** From the start of the Cluster's data. Absent if the Cues do not say. */
  readonly relativePosition: number | undefined;
}

const MAX_PLACES: number = 250_000;
/** How long a subtitle is taken to last if its cue point has no CueDuration. */
const ASSUMED_DURATION_US: number = 5_000_000;
/** How many more requests a seek may make for subtitles. */
const MAX_REQUESTS: number = 4;
const MAX_FETCHED: number = 1024;

/** The text subtitles that have been read or that the Cues list, to find those that a seek would start after. */
export class SubtitleIndex {
  readonly #places: Map<string, SubtitlePlace> = new Map();

  /** Notes a subtitle. What is known of one that has been read replaces what the Cues said. */
  add(place: SubtitlePlace, source: 'block' | 'cues'): void {
    const key = `${place.trackNumber} ${place.ticks} ${place.clusterPosition}`;
    const exactKey = `${key} ${place.relativePosition ?? ''}`;
    if (source === 'block') this.#places.delete(`${key} `);
    else if (this.#places.has(exactKey)) return;
    if (this.#places.size < MAX_PLACES) this.#places.set(exactKey, place);
  }

  /** The subtitles that are not over at `timeUs` and are stored before the Cluster at `position`, in stored order. */
  before(position: number, timeUs: number): SubtitlePlace[] {
    const places: SubtitlePlace[] = [];
    for (const place of this.#places.values()) {
      const { clusterPosition, startUs, endUs = startUs + ASSUMED_DURATION_US } = place;
      if (clusterPosition < position && endUs > timeUs) places.push(place);
    }
    places.sort((a, b) => earliestPositionOf(a) - earliestPositionOf(b));
    // Blocks that are close together take one request. Past the limit, the earliest are given up.
    let first = places.length;
    for (let requests = 0; first > 0; first--) {
      const next = places[first];
      if ((next ? earliestPositionOf(next) : position) - earliestPositionOf(places[first - 1]!) > MAX_SKIP_BYTES)
        requests++;
      if (requests > MAX_REQUESTS) break;
    }
    return places.slice(Math.max(first, places.length - MAX_FETCHED));
  }
}

/** A Cluster's header is a four-byte id, and a size of one to eight bytes. */
export const MIN_CLUSTER_HEADER_BYTES: number = 5;

/** Where to start looking for a subtitle's block. */
export function earliestPositionOf({ clusterPosition, relativePosition }: SubtitlePlace): number {
  return clusterPosition + (relativePosition === undefined ? 0 : MIN_CLUSTER_HEADER_BYTES + relativePosition);
}
