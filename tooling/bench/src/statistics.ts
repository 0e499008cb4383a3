/** The middle value, or the upper of the two middle ones. */
export function median(values: readonly number[]): number {
  const middle = values.toSorted((a, b) => a - b)[values.length >> 1];
  if (middle === undefined) throw new Error('nothing was measured');
  return middle;
}

/** Rounds to one decimal place, for a table. */
export function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}
