/** A copy of `items` with `added` at `index`. `toSpliced` would take each as an argument, and a call can have too many. */
export function insert<Item>(items: readonly Item[], index: number, added: readonly Item[]): Item[] {
  return items.slice(0, index).concat(added, items.slice(index));
}
