/** The order in which a playlist plays when shuffled. Immutable: adding or removing items gives a new one. */
export interface ShuffleOrder {
  /** Each index of the playlist once, in the order of play. */
  readonly indices: readonly number[];
  /** The order for a new playlist of `count` items. Playback starts at `startIndex`, if the app gave one. */
  withReplaced(count: number, startIndex: number | undefined): ShuffleOrder;
  withInserted(index: number, count: number): ShuffleOrder;
  withRemoved(fromIndex: number, toIndex: number): ShuffleOrder;
}

/** Options of a DefaultShuffleOrder. */
export interface DefaultShuffleOrderOptions {
  /** The order to start with. Empty by default. */
  readonly indices?: readonly number[];
  /** Gives numbers from 0 up to but not including 1. `Math.random` by default. */
  readonly random?: () => number;
}

/** A random order. Removing items leaves the order of the rest as it was, and new ones go to random places. */
export class DefaultShuffleOrder implements ShuffleOrder {
  readonly indices: readonly number[];
  readonly #random: () => number;

  constructor({ indices = [], random = Math.random }: DefaultShuffleOrderOptions = {}) {
    this.indices = indices;
    this.#random = random;
  }

  withReplaced(count: number, startIndex: number | undefined): ShuffleOrder {
    const indices = this.#shuffledRange(0, count);
    // Otherwise the items that fall before the start would never play.
    if (startIndex !== undefined && startIndex < count)
      indices.unshift(...indices.splice(indices.indexOf(startIndex), 1));
    return this.#with(indices);
  }

  withInserted(index: number, count: number): ShuffleOrder {
    const kept = this.indices.map((each) => (each >= index ? each + count : each));
    const added = this.#shuffledRange(index, count);
    const merged: number[] = [];
    // Taking from each list in proportion to what is left of it makes every interleaving equally likely.
    while (kept.length + added.length > 0) {
      const from = this.#random() * (kept.length + added.length) < added.length ? added : kept;
      merged.push(from.pop()!);
    }
    return this.#with(merged.reverse());
  }

  withRemoved(fromIndex: number, toIndex: number): ShuffleOrder {
    const kept = this.indices.filter((each) => each < fromIndex || each >= toIndex);
    return this.#with(kept.map((each) => (each >= toIndex ? each - (toIndex - fromIndex) : each)));
  }

  #shuffledRange(start: number, count: number): number[] {
    const indices: number[] = [];
    for (let at = 0; at < count; at++) {
      const swapWith = Math.floor(this.#random() * (at + 1));
      indices.push(indices[swapWith] ?? start + at);
      indices[swapWith] = start + at;
    }
    return indices;
  }

  #with(indices: readonly number[]): ShuffleOrder {
    return new DefaultShuffleOrder({ indices, random: this.#random });
  }
}
