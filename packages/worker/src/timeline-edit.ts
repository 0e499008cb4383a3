import type { MediaItem, WindowOptions } from '@exoweb/common';

/** A window and its periods, without the item. */
export type WindowData = Omit<WindowOptions, 'mediaItem'>;

/** Gives the next windows of the new timeline. */
export type EditStep =
  /** Unchanged windows of the old timeline. */
  | { readonly type: 'keep'; readonly from: number; count: number }
  /** Placeholders for entries of the request being acknowledged. */
  | { readonly type: 'placeholders'; readonly from: number; count: number }
  | {
      readonly type: 'window';
      /** The page's uid. */
      readonly uid: string;
      readonly oldIndex: number | undefined;
      readonly window: WindowData;
      /** Only for an item that the page has not got. */
      readonly mediaItem?: MediaItem;
    };

/** Builds a timeline from the one before it. Its size follows that of the change, not that of the playlist. */
export interface TimelineEdit {
  readonly steps: readonly EditStep[];
  /** The shuffled order: as it was, that of the windows, or (start, count) pairs that pick from `carryOrderOver`. */
  readonly shuffle: 'same' | 'none' | Int32Array;
  readonly shuffleSeed: number | undefined;
}

/** The old shuffled order in the new indices, without the windows that left, and with the new ones at its end. */
export function carryOrderOver(
  oldOrder: readonly number[] | undefined,
  oldCount: number,
  steps: readonly EditStep[],
): number[] {
  const newIndexOf = new Int32Array(oldCount).fill(-1);
  const added: number[] = [];
  let index = 0;
  for (const step of steps) {
    const oldIndex = step.type === 'keep' ? step.from : step.type === 'window' ? step.oldIndex : undefined;
    for (let offset = 0; offset < (step.type === 'window' ? 1 : step.count); offset++) {
      if (oldIndex === undefined) added.push(index++);
      else newIndexOf[oldIndex + offset] = index++;
    }
  }
  const order: number[] = [];
  for (let place = 0; place < oldCount; place++) {
    const newIndex = newIndexOf[oldOrder?.[place] ?? place]!;
    if (newIndex >= 0) order.push(newIndex);
  }
  return order.concat(added);
}

/** Describes `order` as runs of `base`, which holds the same indices. */
export function encodeOrder(order: readonly number[], base: readonly number[]): Int32Array {
  const placeOf = new Int32Array(base.length);
  base.forEach((index, place) => (placeOf[index] = place));
  const runs: number[] = [];
  let nextPlace: number | undefined;
  for (const index of order) {
    const place = placeOf[index]!;
    if (place === nextPlace) runs[runs.length - 1]!++;
    else runs.push(place, 1);
    nextPlace = place + 1;
  }
  return Int32Array.from(runs);
}

/** Undoes `encodeOrder`. */
export function decodeOrder(runs: Int32Array, base: readonly number[]): number[] {
  const order: number[] = [];
  for (let at = 0; at < runs.length; at += 2) {
    for (let offset = 0; offset < runs[at + 1]!; offset++) order.push(base[runs[at]! + offset]!);
  }
  return order;
}
