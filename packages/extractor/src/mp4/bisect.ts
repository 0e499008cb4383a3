/**
 * Counts the leading indexes below `length` for which `holds` is true, by bisection. `holds` must be true up to some
 * index and false from there on.
 */
export function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
