/** Of things in order of their start, the index of the last that has started by `time`, or -1. */
export function findStarted<Item>(items: readonly Item[], time: number, startOf: (item: Item) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (startOf(items[middle]!) <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
