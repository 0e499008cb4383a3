/** A span of the element's time, in seconds. */
export type TimeRange = readonly [start: number, end: number];

/** Makes the platform's TimeRanges, which has no constructor, of ranges that are in order and apart. */
export function toTimeRanges(ranges: readonly TimeRange[]): TimeRanges {
  const at = (index: number): TimeRange => {
    const range = ranges[index];
    if (!range) throw new DOMException(`there is no range ${index} among ${ranges.length}`, 'IndexSizeError');
    return range;
  };
  return { length: ranges.length, start: (index) => at(index)[0], end: (index) => at(index)[1] };
}

/** Adds a range to some that are in order and apart, joining those that it touches. */
export function addRange(ranges: readonly TimeRange[], [start, end]: TimeRange): readonly TimeRange[] {
  if (end <= start) return ranges;
  const before = ranges.filter((range) => range[1] < start);
  const after = ranges.filter((range) => range[0] > end);
  const joined = [start, end, ...ranges.slice(before.length, ranges.length - after.length).flat()];
  return [...before, [Math.min(...joined), Math.max(...joined)], ...after];
}
