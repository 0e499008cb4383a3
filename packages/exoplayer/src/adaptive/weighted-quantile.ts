/** A value, and how much it counts. */
export interface Weighted {
  readonly value: number;
  readonly weight: number;
}

/** The least value that has `share` of the weight at or below it: 0.5 gives the median. `undefined` if there are none. */
export function weightedQuantile(items: readonly Weighted[], share: number): number | undefined {
  const sorted = [...items].sort((a, b) => a.value - b.value);
  let left = share * sorted.reduce((sum, { weight }) => sum + weight, 0);
  return (sorted.find(({ weight }) => (left -= weight) <= 0) ?? sorted.at(-1))?.value;
}
