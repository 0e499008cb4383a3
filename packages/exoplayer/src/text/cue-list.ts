import type { Cue } from '@exoweb/common';
import type { TimedCues } from '@exoweb/extractor';

/** A cue that comes again this soon after its end stays up. Segments are timed in units that round differently. */
const JOIN_US = 5000;
/** The most that is shown at once. Typeset ASS reaches a few hundred. */
const MAX_SHOWN_COUNT = 1000;
/** So few are not worth the time that it takes to look for old ones. */
const MIN_TRIM_COUNT = 256;

/** What to show at a time. */
export interface ShownCues {
  /** The same array for as long as the cues look the same. */
  readonly cues: readonly Cue[];
  /** When they may next change. */
  readonly untilUs: number;
}

/**
 * The cues of one track, added in any order. A cursor follows the time, so playing costs only the cues that are passed.
 * A step back, or a cue out of order, costs one pass over the list.
 */
export class CueList {
  /** In order of their start, if `#isSorted`. */
  #entries: TimedCues[] = [];
  #isSorted: boolean = true;
  #trimCount: number = MIN_TRIM_COUNT;
  /** The time that the cursor is at, and the first entry that starts after it. */
  #timeUs: number = -Infinity;
  #nextIndex: number = 0;
  /** The entries before the cursor that still show. */
  #active: TimedCues[] = [];
  /** The last one that has no end. */
  #replacing: TimedCues | undefined;
  /** The last answer, which holds from the cursor until `#untilUs`. */
  #given: readonly Cue[] | undefined;
  #untilUs: number = -Infinity;

  add(entries: readonly TimedCues[]): void {
    for (const entry of entries) {
      if (entry.startUs < (this.#entries.at(-1)?.startUs ?? -Infinity)) this.#isSorted = false;
      this.#entries.push(entry);
      this.#untilUs = -Infinity;
    }
  }

  /** Lets go of what is over by `timeUs`, if the list has grown enough for that to pay. */
  trim(timeUs: number): void {
    if (this.#entries.length < this.#trimCount) return;
    this.#moveTo(timeUs);
    this.#entries = [...this.#active, ...this.#entries.slice(this.#nextIndex)];
    this.#nextIndex = this.#active.length;
    this.#trimCount = 2 * this.#entries.length + MIN_TRIM_COUNT;
    this.#untilUs = -Infinity;
  }

  /** What follows `shown` at `timeUs`. Cues that look the same count as one. */
  getAt(timeUs: number, shown: readonly Cue[]): ShownCues {
    if (shown === this.#given && timeUs >= this.#timeUs && timeUs < this.#untilUs) {
      return { cues: shown, untilUs: this.#untilUs };
    }
    this.#moveTo(timeUs);
    const shownKeys = new Set(shown.map(keyOf));
    const due = this.#active.slice(-MAX_SHOWN_COUNT).flatMap(({ cues }) => cues);
    const lastIndex = Math.min(this.#entries.length, this.#nextIndex + MAX_SHOWN_COUNT);
    for (let index = this.#nextIndex; index < lastIndex; index++) {
      const { startUs, cues } = this.#entries[index]!;
      if (startUs > timeUs + JOIN_US) break;
      due.push(...cues.slice(-MAX_SHOWN_COUNT).filter((cue) => shownKeys.has(keyOf(cue))));
    }
    const byKey = new Map(due.slice(-MAX_SHOWN_COUNT).map((cue) => [keyOf(cue), cue]));
    const isSame = byKey.size === shownKeys.size && [...shownKeys].every((key) => byKey.has(key));
    this.#given = isSame ? shown : [...byKey.values()];
    this.#untilUs = this.#active.reduce(
      (untilUs, { endUs = Infinity }) => Math.min(untilUs, endUs),
      this.#entries[this.#nextIndex]?.startUs ?? Infinity,
    );
    return { cues: this.#given, untilUs: this.#untilUs };
  }

  #moveTo(timeUs: number): void {
    if (!this.#isSorted || timeUs < this.#timeUs) {
      if (!this.#isSorted) this.#entries.sort((a, b) => a.startUs - b.startUs);
      this.#isSorted = true;
      this.#nextIndex = 0;
      this.#active = [];
      this.#replacing = undefined;
    }
    this.#timeUs = timeUs;
    const isShowing = (entry: TimedCues): boolean =>
      entry.endUs === undefined ? entry === this.#replacing : entry.endUs > timeUs;
    for (let next; (next = this.#entries[this.#nextIndex]) && next.startUs <= timeUs; this.#nextIndex++) {
      if (next.endUs === undefined) this.#replacing = next;
      if (isShowing(next)) this.#active.push(next);
    }
    this.#active = this.#active.filter(isShowing);
  }
}

const keys: WeakMap<Cue, string> = new WeakMap();

/** Equal for cues that look the same. */
function keyOf(cue: Cue): string {
  let key = keys.get(cue);
  if (key === undefined) {
    const hash = (data: Uint8Array): number =>
      data.reduce((sum, byte) => Math.imul(sum ^ byte, 16_777_619), data.length);
    key = JSON.stringify(cue.image ? { ...cue, image: { ...cue.image, data: hash(cue.image.data) } } : cue);
    keys.set(cue, key);
  }
  return key;
}
